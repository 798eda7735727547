import { EMPTY } from 'rxjs';
import { b64Parts } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { join, run, runOpen, utf16 } from '../support/streams.js';
import { outcome, singleByte, wholeParts } from './support.js';

const valuesOf = async (document, selector, path) =>
  (await outcome(document, wholeParts({ ...selector, fields: { f: path } }))).map((part) =>
    part.data ? part.f : part,
  );
const d = { element: 'd' };
const inAttribute = { element: 'd', attribute: 'v' };

it.each([
  ['<I><d f="a&amp;b.csv">YSxi</d><d f=" i.pdf ">JVBERg==</d><d>QQ</d></I>', d, '@f', ['a&b.csv', 'i.pdf', undefined]],
  ['<n><r><d>QUJD</d></r><r><d>REVG</d><m><f>b.txt</f></m></r></n>', d, '../m/f', [undefined, 'b.txt']],
  ['<dict><key>a</key><d>QUJD</d><key>b</key><d>REVG</d></dict>', d, '../key', ['a', 'b']],
  ['<r><d>QQ</d><d>QQ</d><k>a</k><k>b</k><d>QQ</d><k>c</k></r>', d, '../k', ['a', 'a', 'b']],
  ['<r><x><k>no</k></x><y><d>QQ</d></y><k>no</k></r>', d, '../k', [undefined]],
  ['<r n="1"><p n="2"><d>QQ</d></p><p><d>QQ</d></p></r>', d, '../@n', ['2', undefined]],
  ['<r n="1"><p n="2"><d>QQ</d></p></r>', d, '../../@n', ['1']],
  ['<d n="1">QQ</d>', d, '../../@n', [undefined]],
  ['<r><t/><d>QQ</d><t value="a"/></r>', d, '../t/@value', ['a']],
  ['<r><d>QQ<ref to="a"/></d><d>QQ</d></r>', { ...d, children: 'skip' }, 'ref/@to', ['a', undefined]],
  ['<r><k>\r\n a<!--b-->&#x20ac;<![CDATA[&lt;]]]><i>no</i>\r\nc </k><d>QQ</d></r>', d, '../k', ['a€&lt;]\nc']],
  ['<r><k/><d>QQ</d></r>', d, '../k', ['']],
  ['<r><k>a<k>b</k><d>QQ</d></k><d>QQ</d></r>', d, '../k', ['b', 'a']],
  ['<r><d>QQ</d><d>QQ</d></r>', d, '../d', [undefined, undefined]],
  ['<!DOCTYPE r [<!ENTITY e "x">]><r><k>&e;</k><d>QQ</d></r>', d, '../k', ['&e;']],
  ['<r><d x:t="a" t="b">QQ</d><d t="b" x:t="a">QQ</d><d x:t="a">QQ</d></r>', d, '@t', ['b', 'b', 'a']],
  ['<r><d n="a" v="QQ"/><d v="QQ" n="b"/><d v="QQ"/></r>', inAttribute, '@n', ['a', 'b', undefined]],
  ['<r><d n="a" v="QQ"/><d v="QQ" n="b"/><d v="QQ"/></r>', inAttribute, '../d/@n', ['a', 'b', 'b']],
  ['<r><d v="QQ" t="x" n="a"/><d v="QQ" n="b" t="y"/></r>', { ...inAttribute, where: { t: 'y' } }, '@n', ['b']],
  ['<r><d v="QQ"><k>a</k></d></r>', inAttribute, 'k', ['a']],
  ['<r><d v="data:a/b;base64,QQ"/><d v="QQ"/></r>', inAttribute, 'mediaType()', ['a/b', undefined]],
  ['<r><d>data:IMAGE/PNG;base64,WA</d><d>data:;base64,WA</d></r>', d, 'mediaType()', ['image/png', 'text/plain']],
  ['<r><n>a</n><r><n>b</n><d>QQ</d></r><d>QQ</d></r>', { element: '/r/d' }, '../n', ['a']],
  ['[{"n":" a\\u00e9\\n","d":"QQ"},{"d":"QQ","n":-1.50},{"d":"QQ"}]', { key: 'd' }, '../n', ['aé', '-1.50', undefined]],
  [
    '[{"n":null,"d":"QQ"},{"n":{"n":1},"d":"QQ"},{"d":"QQ","n":true}]',
    { key: 'd' },
    '../n',
    [undefined, undefined, 'true'],
  ],
  ['{"d":["QQ","QQ"],"m":{"@n":["a","b"]}}', { key: 'd' }, '../m/@n', ['a', 'a']],
  ['{"l":[{"d":"QQ"}],"a/b":"c"}', { key: 'd' }, ['..', '..', 'a/b'], ['c']],
])('in %j, with %j, %j is %j', async (document, selector, path, expected) => {
  expect(await valuesOf(document, selector, path)).toEqual(expected);
});

describe('gives the same names', () => {
  const xml = (encoding) =>
    `<?xml version="1.0" encoding="${encoding}"?>\n<r>\n<d a="é\n1" b="x">QU\nJD</d>\n<n>ü\n2</n></r>\n`;
  it.each([
    ['UTF-8', xml('UTF-8')],
    ['a BOM and CRLF', `\ufeff${xml('UTF-8').replaceAll('\n', '\r\n')}`],
    ['UTF-16', utf16(`\ufeff${xml('UTF-16')}`)],
    ['Latin-1', singleByte(xml('ISO-8859-1'))],
    ['other quotes and another order', xml('UTF-8').replace('a="é\n1" b="x"', "b = 'x'\ta='é\n1'")],
  ])('in %s', async (_, document) => {
    const parts = await outcome(document, wholeParts({ ...d, fields: { a: '@a', n: '../n' } }));
    expect(parts).toEqual([{ a: 'é 1', n: 'ü\n2', data: 'ABC' }]);
  });

  it('in Shift_JIS', async () => {
    const document = join('<?xml version="1.0" encoding="Shift_JIS"?><d n="', hex('835d 955c'), '">QQ</d>');
    expect(await valuesOf(document, d, '@n')).toEqual(['ゾ表']);
  });
});

it('refuses a field that is not text, only when a part needs it', async () => {
  const document = singleByte('<r><p><n>é</n></p><p><n>a</n><d>QQ</d></p><p><n>é</n><d>QQ</d></p></r>');
  expect(await valuesOf(document, d, '../n')).toEqual(['a', 'INVALID_DATA']);
  expect(await valuesOf(document, { ...d, encoding: 'latin1' }, '../n')).toEqual(['a', 'é']);
  const { error } = run(wholeParts({ key: 'd', fields: { n: '../n' } }), singleByte('{"d":"QQ","n":"é"}'));
  expect(error.message).toMatch(/fields\.n .* Set encoding/);
});

it.each([
  ['Shift_JIS', (before, after) => join('<?xml version="1.0" encoding="Shift_JIS"?>', before, hex('81'), after)],
  ['UTF-16', (before, after) => join(utf16(before), hex('00d8'), utf16(after))],
])('refuses bad %s in a field, and passes over it elsewhere', async (_, withBadBytes) => {
  expect(await valuesOf(withBadBytes('<r><n>', '</n><d>QQ</d></r>'), d, '../n')).toEqual(['INVALID_DATA']);
  expect(await valuesOf(withBadBytes('<r><x>', '</x><n>a</n><d>QQ</d></r>'), d, '../n')).toEqual(['a']);
});

describe('limits', () => {
  it.each([
    [d, '@n', '<d n="abcd', '">QQ</d>'],
    [d, '../n', '<r><n>abcd', '</n><d>QQ</d></r>'],
    [d, '../n', '<r><d>QQ</d><n>ab<![CDATA[cd', ']]></n></r>'],
    [{ key: 'd' }, '../n', '{"d":"QQ","n":1234', '}'],
  ])('a field: %j %s', async (selector, path, start, end) => {
    const limited = { ...selector, maxFieldBytes: 4 };
    expect(await valuesOf(start + end, limited, path)).toEqual([expect.stringMatching(/abcd|1234/)]);
    expect(await valuesOf(`${start}5\u0001${end}`, limited, path)).toEqual(['LIMIT']);
    const { error } = runOpen(wholeParts({ ...selector, fields: { f: path } }), start, '5'.repeat(65_533));
    expect(error).toMatchObject({ code: 'LIMIT', limit: 65_536 });
  });

  it('not what cannot be a field of any section', async () => {
    const document = '<r><x><n>abcdef</n></x><p><n>a</n><d>QQ</d></p></r>';
    expect(await valuesOf(document, { element: 'p/d', maxFieldBytes: 4 }, '../n')).toEqual(['a']);
  });

  it('the bytes that are held, and no others', async () => {
    const limited = { ...d, maxSectionBytes: 3 };
    expect(await valuesOf('<r><n>a</n><d>QUJDREVG</d></r>', limited, '../n')).toEqual(['a']);
    expect(await valuesOf('<r><p><d>QUJD</d></p><p><d>QUJD</d><n>a</n></p></r>', limited, '../n')).toEqual([
      undefined,
      'a',
    ]);
    expect(await valuesOf('<r><d>QUJD</d><d>RA</d><n>a</n></r>', limited, '../n')).toEqual(['LIMIT']);
    expect(runOpen(wholeParts({ ...limited, fields: { n: '../n' } }), '<r><d>QUJDREVG').ending).toBe('LIMIT');
  });

  it('the number of empty parts that are held', () => {
    const operator = b64Parts({ ...d, maxSectionBytes: 3, fields: { n: '../n' } }, () => EMPTY);
    expect(runOpen(operator, '<r>', '<d/>'.repeat(66_000)).ending).toBe('LIMIT');
    expect(runOpen(operator, '<r><n/>', '<d/>'.repeat(66_000)).ending).toBe('open');
  });

  it('the depth', () => expect(runOpen(wholeParts(d), '<a>'.repeat(1025)).ending).toBe('LIMIT'));
});

it.each([
  [d, ''],
  [d, '..'],
  [d, 'a/../b'],
  [d, '@a/b'],
  [d, '/a'],
  [d, 1],
  [{ key: 'd' }, 'name'],
])('refuses, with %j, the path %j at once', (selector, path) => {
  expect(() => wholeParts({ ...selector, fields: { f: path } })).toThrow('b64Parts: fields.f must be');
});
