import { gzip } from 'pako';
import { pipe } from 'rxjs';
import { b64Between, b64BetweenAll, inflateSafe } from 'rxjs-bytes';
import { checkChunkings, hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes, join, run, runOpen, text, utf16 } from '../support/streams.js';

async function outcome(document, operator) {
  const { values, error } = await checkChunkings(bytes(document), operator, { runs: 5 });
  return [text(join(values)), error?.code];
}

describe.each([
  ['UTF-8', (xml) => xml],
  ['UTF-8 with a BOM', (xml) => `\ufeff${xml}`],
  ['UTF-16LE with a BOM', (xml) => utf16(`\ufeff${xml}`)],
  ['UTF-16BE with a BOM', (xml) => utf16(`\ufeff${xml}`, 'be')],
  ['UTF-16LE', (xml) => utf16(xml)],
  ['UTF-16BE', (xml) => utf16(xml, 'be')],
])('in %s', (_, save) => {
  it.each([
    ['<d>QUJD&#13;\nREVG</d>', 'ABCDEF'],
    ['<d>QUJ\r\nDRA==</d>', 'ABCD'],
    ['<d>&#x51;&#0085;JD&#xD;&#xa;QQ&#61;&#x3D;</d>', 'ABCA'],
    ['<d>\n\t  QQ==Qg==\n  </d>', 'AB'],
    ['<d>Pj4-Pz8_QQ</d>', '>>>???A'],
    ['<d/>', ''],
    ['<d a="1" />', ''],
    ['<d></d>', ''],
    ['<d\n  a="x>y/"\n  b=\'"€😀\'\n>QQ==</d\n>', 'A'],
    ['<d><![CDATA[QU]]><!-- - -> <d> --><?pi > ? ?>JD<![CDATA[]]></d>', 'ABC'],
    ['<?xml version="1.0"?>\n<!DOCTYPE d [<!ENTITY e "<d>WA==</d>]>"><!-- it\'s --><?p \'?>]>\n<d>QQ==</d>', 'A'],
    ['<!DOCTYPE d SYSTEM "a>b"><!----><d>QQ==</d><!-- junk', 'A'],
    ['<!DOCTYPE d [<!ENTITY e "QQ==">]><d>&e;</d>', '', 'INVALID_DATA'],
    ['<d>QUJD&#321;</d>', 'ABC', 'INVALID_DATA'],
    ['<d>QUJD&#;</d>', 'ABC', 'INVALID_DATA'],
    ['<d>QUJD&#13</d>', 'ABC', 'INVALID_DATA'],
    ['<d>QUJDŁ</d>', 'ABC', 'INVALID_DATA'],
    ['<d><![CDATA[QUJD]]]></d>', 'ABC', 'INVALID_DATA'],
    ['<d><![CDATA[QUJD&#13;]]></d>', 'ABC', 'INVALID_DATA'],
    ['<d>QUJD<i/></d>', 'ABC', 'INVALID_DATA'],
    ['<d>QUJD</e>', 'ABC', 'INVALID_DATA'],
    ['<d>QQ=</d>', 'A', 'INVALID_DATA'],
    ['<d>QUJD', 'ABC', 'TRUNCATED'],
    ['<!-- <d>QQ==</d> -->', '', 'NOT_FOUND'],
  ])('%j', async (xml, output, code) => {
    expect(await outcome(save(xml), b64Between())).toEqual([output, code]);
    expect(await outcome(save(xml), b64Between({ element: 'd' }))).toEqual([output, code]);
  });

  it('finds string markers, with XML between them', async () => {
    expect(await outcome(save('<r><ü>QU&#13;<![CDATA[JD]]></ü></r>'), b64Between('<ü>', '</ü>'))).toEqual([
      'ABC',
      undefined,
    ]);
  });

  it('counts the offset in input bytes', () => {
    const offset = bytes(save('<d a="é€">QU')).length;
    const document = bytes(save('<d a="é€">QU*</d>'));
    for (const operator of [b64Between(), b64Between('">', '</d>')]) {
      for (let cut = 0; cut < document.length; cut++) {
        expect(run(operator, document.subarray(0, cut), document.subarray(cut)).error.offset).toBe(offset);
      }
    }
  });
});

it('emits before the end tag arrives, and completes with its source', () => {
  expect(runOpen(b64Between(), '<Doc enc="b64">QU', 'JD', '</D')).toMatchObject({ text: 'ABC', ending: 'open' });
  expect(runOpen(b64Between(), '<d>QUJD</d>').ending).toBe('open');
  expect(runOpen(b64Between({ completeAtEnd: true }), '<d>QUJD</d>').ending).toBe('complete');
  expect(runOpen(b64Between('[', ']', { completeAtEnd: true }), '[QUJD]').ending).toBe('complete');
});

it('lets the checksum upstream be checked', () => {
  const damaged = gzip('<d>QUJD</d>');
  damaged[damaged.length - 5] ^= 1;
  expect(run(pipe(inflateSafe(), b64Between()), damaged)).toMatchObject({ text: 'ABC', ending: 'CHECKSUM' });
});

it.each([
  ['d', 'BC'],
  ['a:d', 'C'],
  ['größe', 'D'],
])('matches the whole name %s, under any prefix unless it has one', (element, output) => {
  const xml = '<r d="x"><dd>WA</dd><xd>WA</xd><d:x>WA</d:x><ba:d>Qg</ba:d><a:d>Qw</a:d><größe>RA</größe></r>';
  expect(run(b64BetweenAll({ element }), xml).text).toBe(output);
  expect(
    run(
      b64BetweenAll({ element }),
      Uint8Array.from(xml, (letter) => letter.charCodeAt(0)),
    ).text,
  ).toBe(output);
});

it('takes markers of bytes as they are, and the same marker twice', async () => {
  expect(await outcome(join(hex('fffe'), 'QUJD', hex('00')), b64Between(hex('fffe'), hex('00')))).toEqual([
    'ABC',
    undefined,
  ]);
  expect(run(b64BetweenAll('"', '"'), 'a="QQ" b="" c="Qg"').texts).toEqual(['A', '', 'B']);
  expect(await outcome('[QUJD<!--]', b64Between('[', ']'))).toEqual(['ABC', 'INVALID_DATA']);
});

it.each([
  [gzip('<d>QQ==</d>'), 'inflateSafe()'],
  [hex('fffe0000 3c000000'), 'UTF-32'],
  [hex(''), 'empty'],
  [bytes('<r><d>QQ==</d></r>'), 'Set element'],
  [bytes(`<${'a'.repeat(5000)}`), 'longer than 4096'],
])('names the cause: %#', (input, cause) => expect(run(b64Between(), input).error.message).toContain(cause));

it('b64BetweenAll may find nothing, and may complete at the root', () => {
  expect(run(b64BetweenAll({ element: 'd' }), '<r/>').ending).toBe('NOT_FOUND');
  expect(run(b64BetweenAll({ element: 'd', required: false }), '<r/>').ending).toBe('complete');
  expect(runOpen(b64BetweenAll({ element: 'd', completeAtEnd: true }), '<r><d>QQ</d>', '<d>Qg</d></r>')).toMatchObject({
    texts: ['A', 'B'],
    ending: 'complete',
  });
});
