import { b64Between, b64BetweenAll, decodeBase64 } from 'rxjs-bytes';
import { checkChunkings, hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes, join, run, runOpen, text, utf16 } from '../support/streams.js';
import { outcome, singleByte } from './support.js';

const INVOICE =
  '<I><E mimeCode="text/csv" filename="a&amp;b.csv">YSxi</E><E mimeCode="application/pdf" filename="i.pdf">JVBERg==</E></I>';
const NESTED = '<r><a><x:d>QQ</x:d></a><d>Qg</d><b><r><d>Qw</d></r></b></r>';

describe('selects', () => {
  it.each([
    [INVOICE, { element: 'E', where: { mimeCode: 'application/pdf' } }, ['%PDF']],
    [INVOICE, { where: { filename: 'a&b.csv', mimeCode: 'text/csv' } }, ['a,b']],
    [INVOICE, { element: 'E', where: { filename: 'i.pdf', mimeCode: 'text/csv' } }, ['NOT_FOUND']],
    ['</p><d>QQ</d></p></p><d>Qg</d><d/>', { element: 'd' }, ['A', 'B', '']],
    ['<html>one</p>two</p></br><d>QQ</d><b><d>Qg</d></b></html>', { element: 'd' }, ['A', 'B']],
    [NESTED, { element: 'a/d' }, ['A']],
    [NESTED, { element: 'r/d' }, ['B', 'C']],
    [NESTED, { element: '/r/d' }, ['B']],
    [NESTED, { element: 'a/y:d' }, ['NOT_FOUND']],
    ['<r><d/><d x:v="QQ"/><d w="*" v=\'Q&#103;\n\'>*</d></r>', { element: 'd', attribute: 'v' }, ['A', 'B']],
    [
      '<r><d v="*" t="x"/><d v="QQ" t="y"/><d t="y" v="Qg"/><d v="Qw"/></r>',
      { attribute: 'v', where: { t: 'y' } },
      ['A', 'B'],
    ],
    ['<t>QUJD<ref/></t>', {}, ['INVALID_DATA']],
    ['<t>QU<ref>*<t>*</t></ref>JD<ref/></t>', { element: 't', children: 'skip' }, ['ABC']],
    ['<image href="data:image/png;base64,Pj4%2BQQ%3D%3D"/>', { attribute: 'href' }, ['>>>A']],
    ['<d>\n DATA:text/plain;charset=utf-8;base64,QUJD</d>', {}, ['ABC']],
    ['<d>data:text/plain,QUJD</d>', {}, ['INVALID_DATA']],
    ['<d>data:;base64,QUJD%3</d>', {}, ['INVALID_DATA']],
    ['<i href="data:image/png;base64,QUJD#icon"/>', { attribute: 'href' }, ['ABC']],
    ['<i href="data:a/b;base64,QQ==#page=2&amp;zoom=50%"/>', { attribute: 'href' }, ['A']],
    ['<d>data:a/b;base64,QUJD#icon</d>', { element: 'd', strict: true }, ['INVALID_DATA']],
    ['<d>data:a/b;base64,QUJD#icon\n </d>', {}, ['ABC']],
    ['<d>data:a/b;base64,QUJD#13;\nREVG</d>', {}, ['INVALID_DATA']],
    [`<d>data:a/b;base64,QUJD#${'REVG'.repeat(33)}</d>`, {}, ['INVALID_DATA']],
    [`<d>&#${'0'.repeat(40)}81;&#x${'0'.repeat(40)}55;&#074;&#00068;</d>`, {}, ['ABC']],
    [utf16('\n<d>QUJD</d>'), {}, ['ABC']],
    [utf16(' <d>QUJD</d>', 'be'), {}, ['ABC']],
    ['<i href="data:image/png;\r\n\tbase64,QUJD"/>', { attribute: 'href' }, ['ABC']],
    ['<i href="data:a/b;&#10;charset=&quot;utf-8&quot;;base64,QUJD"/>', { attribute: 'href' }, ['ABC']],
    ['<d>data:&type;;base64,QUJD</d>', {}, ['INVALID_DATA']],
    ['<d>data:;base64,QUJDR#A</d>', {}, ['INVALID_DATA']],
    ['<d>data:;base64,QUJD%23icon</d>', {}, ['INVALID_DATA']],
    ['<d>QUJD#icon</d>', {}, ['INVALID_DATA']],
    ['{"d":"data:;\nbase64,QUJD"}', { key: 'd' }, ['INVALID_DATA']],
    ['{"d":"data:;base64,QUJD#\n"}', { key: 'd' }, ['INVALID_DATA']],
    ['<d>QUJD%3D</d>', {}, ['INVALID_DATA']],
    ['<r><d>dGE</d><d>dA</d></r>', { element: 'd' }, ['ta', 't']],
    ['<r><a><d>QQ</d></b></r>', { element: 'a/d' }, ['A', 'INVALID_DATA']],
    ['<r><a><d>QQ</d></a>', { element: 'a/d' }, ['A', 'TRUNCATED']],
    ['<r><d v="QUJD', { attribute: 'v' }, ['TRUNCATED']],
    ['{"data":"Pz8\\/"}', { key: 'data' }, ['???']],
    ['{"data":"Pj4\\u002B"}', { key: 'data' }, ['>>>']],
    ['{"d\\u0061ta":"QUJD\\r\\nREVG"}', { key: 'data' }, ['ABCDEF']],
    ['{"images":["QUJD",null,["REVG"]]}', { key: 'images' }, ['ABC', 'DEF']],
    ['[{"i":["QU","JD\\n"]},{"i":"RA"},{"i":[]}]', { key: 'i', join: true }, ['ABC', 'D']],
    ['{"t":"QQ","c":[{"t":"Qg"}],"e":{"c":{"t":"Qw"}}}', { key: ['c', 't'] }, ['B', 'C']],
    ['{"c":[{"t":"Qg"}],"e":{"c":{"t":"Qw"}}}', { key: ['c', 't'], fromRoot: true }, ['B']],
    ['{"d":{"d":1.5e3},"x":"\\"d\\":\\"QQ\\"","y":["d"]}', { key: 'd' }, ['NOT_FOUND']],
    ['{"d":"data:image\\/png;base64,QQ%3d%3d"}', { key: 'd' }, ['A']],
    ['{"k":"data:text/plain;charset=\\"utf-8\\";base64,QUJD"}', { key: 'k' }, ['ABC']],
    ['{"k":["data:a/b;c=\\";base64,QUJD","QQ"]}', { key: 'k' }, ['ABC', 'A']],
    ['{"d":"QU\nJD"}', { key: 'd' }, ['INVALID_DATA']],
    ['{"d":"QQ","e":[1', { key: 'd' }, ['A', 'TRUNCATED']],
  ])('%j with %j', async (document, selector, expected) => {
    expect(await outcome(document, b64BetweenAll(selector))).toEqual(expected);
    const first = run(b64Between(selector), document);
    expect(first.ending === 'complete' ? first.text : first.ending).toBe(expected[0]);
  });
});

it.each([
  { children: 'error' },
  { where: {} },
  { maxDepth: 1024 },
  { strict: false, join: false, fromRoot: false, bom: true, required: true, completeAtEnd: false },
])('gives the same with the default %j spelled out', async (defaults) => {
  const operator = b64BetweenAll({ element: 'd', ...defaults });
  expect(await outcome('<r><br><d>QUJD</d></r>', operator)).toEqual(['ABC', 'TRUNCATED']);
  expect(await outcome('<r><d>QUJD</d><a></b></r>', operator)).toEqual(['ABC']);
  expect(await outcome('{"d":"QUJD"}', b64BetweenAll({ key: 'd', ...defaults }))).toEqual(['ABC']);
});

it('limits the depth for a lone name only when asked to', () => {
  const document = `${'<a>'.repeat(2000)}<d>QUJD</d>`;
  expect(run(b64Between({ element: 'd' }), document).text).toBe('ABC');
  expect(run(b64Between({ element: 'd', maxDepth: 2001 }), document).text).toBe('ABC');
  expect(run(b64Between({ element: 'd', maxDepth: 5 }), document).error).toMatchObject({ code: 'LIMIT', offset: 17 });
});

describe('reads the encoding', () => {
  const declared = (encoding) => `<?xml version="1.0" encoding='${encoding}'?>\r\n`;
  const cyrillic = join('<r><', hex('d4e0e9eb'), '>QUJD</', hex('d4e0e9eb'), '></r>');
  it.each([
    ['windows-1251', join(declared('windows-1251'), cyrillic), { element: 'Файл' }],
    ['as stated', cyrillic, { element: 'Файл', encoding: 'windows-1251' }],
    [
      'Shift_JIS',
      join(declared('Shift_JIS'), '<r><![CDATA[', hex('835d'), ']><d>WA</d>]]><d>QUJD</d></r>'),
      { element: 'd' },
    ],
    ['UTF-8 that says UTF-16', `${declared('utf-16')}<ä>QUJD</ä>`, { element: 'ä' }],
    ['UTF-16 that says Latin-1', utf16(`\ufeff${declared('ISO-8859-1')}<ä>QUJD</ä>`), { element: 'ä' }],
    ['an unknown label', `${declared('x-own')}<d>QUJD</d>`, { element: 'd' }],
    ['JSON with a BOM', '\ufeff{"ä":"QUJD"}', { key: 'ä' }],
    ['JSON in UTF-16', utf16('{"ä":"QUJD"}', 'be'), { key: 'ä' }],
    ['JSON in Latin-1', singleByte('{"ä":"QUJD"}'), { key: 'ä', encoding: 'latin1' }],
  ])('%s', async (_, document, selector) => expect(await outcome(document, b64BetweenAll(selector))).toEqual(['ABC']));
});

it.each([
  [
    `<r><data value="${'QUJD'.repeat(64)}"/></r>`,
    b64Between({ element: 'data' }),
    'INVALID_DATA',
    'attribute: "value"',
  ],
  ['<i href="data:;base64,QQ"/>', b64Between(), 'INVALID_DATA', 'attribute: "href"'],
  ['<t>QUJD<ref/></t>', b64Between(), 'INVALID_DATA', "children: 'skip'"],
  ['<Doc><xop:Include href="cid:1"/></Doc>', b64Between(), 'INVALID_DATA', 'MTOM'],
  ['<Doc><xop:Include href="cid:1"/></Doc>', b64Between({ children: 'skip' }), 'INVALID_DATA', 'MTOM'],
  ['<r><Pdf>QQ</Pdf></r>', b64Between({ element: 'pdf' }), 'NOT_FOUND', '"Pdf"'],
  ['<r><a><d>QQ</d></a></r>', b64Between({ element: 'b/d' }), 'NOT_FOUND', '"r/a/d"'],
  [INVOICE, b64Between({ element: 'E', where: { mimeCode: 'image/png' } }), 'NOT_FOUND', 'where'],
  ['{"data":null}', b64Between({ key: 'data' }), 'NOT_FOUND', 'not as a string'],
  ['{"data":"Pz8\\/"}', b64Between('"data":"', '"'), 'INVALID_DATA', 'set key'],
  ['{"data":"QQ"}', b64Between({ element: 'data' }), 'NOT_FOUND', 'key'],
  ['<html>', b64Between({ key: 'data' }), 'INVALID_DATA', 'HTML'],
  ['-----BEGIN CERTIFICATE-----\nQUJD\n-----END CERTIFICATE-----', decodeBase64(), 'INVALID_DATA', 'PEM'],
  [
    '-----BEGIN A-----\nQUJD\n-----BEGIN A-----\nREVG\n-----END A-----\n',
    b64BetweenAll('-----BEGIN A-----', '-----END'),
    'INVALID_DATA',
    'PEM',
  ],
])('names the cause: %#', (document, operator, code, cause) => {
  const { error } = run(operator, document);
  expect([error.code, error.message]).toEqual([code, expect.stringContaining(cause)]);
});

it.each(['{"a":01,', '{"a":tru,', '{"a" 1', '{"a":1,}', '{"a":[1}', '{"a":"\\x', '{"a":1.e', '{a'])(
  'gives the offset of broken JSON on the way: %s',
  (start) => {
    const offset = start.length - (start === '{"a":01,' ? 2 : 1);
    for (const [save, width] of [
      [bytes, 1],
      [utf16, 2],
    ]) {
      const input = save(`${start}"d":"QQ"}`);
      const { error } = run(b64Between({ key: 'd' }), input.subarray(0, 3), input.subarray(3));
      expect([error.code, error.offset]).toEqual(['INVALID_DATA', offset * width]);
    }
  },
);

it('limits the depth, and a section that waits for where', () => {
  expect(runOpen(b64Between({ key: 'd' }), '['.repeat(1025)).error).toMatchObject({ code: 'LIMIT', limit: 1024 });
  expect(runOpen(b64Between({ element: 'a/d' }), '<a>'.repeat(1025)).ending).toBe('LIMIT');
  expect(runOpen(b64Between({ element: 'a/d' }), '<a>'.repeat(1024)).ending).toBe('open');
  const held = b64Between({ attribute: 'v', where: { t: 'y' }, maxSectionBytes: 3 });
  expect(runOpen(held, '<d v="QUJDREVG').ending).toBe('LIMIT');
  expect(run(held, '<d v="QUJD" t="y"/>')).toMatchObject({ text: 'ABC', ending: 'complete' });
  expect(run(held, '<d t="y" v="QUJDREVG"/>')).toMatchObject({ text: 'ABCDEF', ending: 'complete' });
});

it.each([
  [{ key: 'a', element: 'b' }, TypeError],
  [{ element: 'b', join: true }, TypeError],
  [{ key: [] }, RangeError],
  [{ key: [1] }, TypeError],
  [{ element: 'a//b' }, RangeError],
  [{ element: 'a[@b]' }, RangeError],
  [{ attribute: '@b' }, RangeError],
  [{ where: { a: 1 } }, TypeError],
  [{ children: true }, RangeError],
])('refuses the selector %j at once', (selector, kind) => expect(() => b64Between(selector)).toThrow(kind));

describe('strict', () => {
  it.each([
    ['QUJD\r\n REVG\nRw==\n', 'ABCDEFG', undefined],
    ['Pj4-Pz8_', '>>>???', undefined],
    ['Pj4+Pz8_', '>>>??', 'INVALID_DATA'],
    ['QU JD', 'A', 'INVALID_DATA'],
    ['QQ==Qg==', 'A', 'INVALID_DATA'],
    ['QUJDRA', 'ABCD', 'TRUNCATED'],
  ])('%j', async (digits, output, code) => {
    const { values, error } = await checkChunkings(digits, decodeBase64({ strict: true }), { runs: 3 });
    expect([text(join(values)), error?.code]).toEqual([output, code]);
    const expected = [code ? 'INVALID_DATA' : output];
    expect(await outcome(`<d>${digits}</d>`, b64BetweenAll({ strict: true }))).toEqual(expected);
    expect(await outcome(`[${digits}]`, b64BetweenAll('[', ']', { strict: true }))).toEqual(expected);
    expect(await outcome(JSON.stringify({ d: digits }), b64BetweenAll({ key: 'd', strict: true }))).toEqual(expected);
  });

  it('tells prose from base64', () => {
    expect(run(b64Between({ strict: true }), '<Doc>Document not found</Doc>').ending).toBe('INVALID_DATA');
  });
});
