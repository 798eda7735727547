import { gzip } from 'pako';
import { pipe } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { bytes, G, join, noise, R, text, utf16, Z } from '../support/streams.js';
import { conforms } from './operatorSuite.js';

const repeated =
  (part, start = '', end = '') =>
  () =>
    join(start, Array(Math.ceil(120_000 / bytes(part).length)).fill(bytes(part)), end);
const letters = repeated('abcdefghij');
const random = () => noise(300_000);
const arrays = (...values) => values.map(bytes);

conforms('untilNul', { make: () => lib.untilNul(), good: ['hello\0\0x', 'hello'], large: letters });
conforms('untilNul, required, in UTF-16', {
  make: () => lib.untilNul({ unitSize: 2, required: true }),
  good: [hex('6100 0001 0000 6200'), hex('6100 0001')],
  bad: [[hex('6100 00'), hex('6100 00'), 'TRUNCATED']],
  large: repeated(hex('6100 0001'), '', hex('0000')),
});
conforms('takeWhileAscii', { make: () => lib.takeWhileAscii(), good: ['ab\0cé!', 'ab\0c'], large: letters });
conforms('takeWhileAscii of letters', {
  make: () => lib.takeWhileAscii('letters'),
  good: ['adghfjiyromn1000101', 'adghfjiyromn'],
  large: letters,
});
conforms('takeBytes', { make: () => lib.takeBytes(100_000), good: ['abcde', 'abcde'], large: letters });
conforms('skipBytes', { make: () => lib.skipBytes(3), good: ['abcde', 'de'], large: letters });
conforms('limitBytes', { make: () => lib.limitBytes(120_000), good: ['abc', 'abc'], large: letters });
conforms('rechunk', { make: () => lib.rechunk(3), good: ['abcdefg', arrays('abc', 'def', 'g')], large: letters });
conforms('tapProgress', { make: () => lib.tapProgress(() => {}), good: ['abc', 'abc'], large: letters });

conforms('splitByEncodedLength', {
  make: () => lib.splitByEncodedLength(4),
  good: ['aé€😀b', arrays('aé', '€', '😀', 'b')],
  bad: [
    [hex('61 62 ff 63'), arrays('ab'), 'INVALID_DATA'],
    [hex('61 e282'), arrays('a'), 'TRUNCATED'],
  ],
  large: repeated('aé€😀'),
});
conforms('splitByEncodedLength at graphemes', {
  make: () => lib.splitByEncodedLength(9, { boundary: 'grapheme' }),
  good: ['ab🇩🇪xe\u0301', arrays('ab', '🇩🇪x', 'e\u0301')],
  bad: [['a👨‍👩‍👧', arrays('a'), 'LIMIT']],
  large: () => repeated('abcdefge\u0301')().subarray(0, 90_000),
});
conforms('splitByEncodedLength at words', {
  make: () => lib.splitByEncodedLength(10, { boundary: 'word' }),
  good: ['see the manual größtenteils', arrays('see the ', 'manual ', 'größtent', 'eils')],
  bad: [['a 👨‍👩‍👧', arrays('a '), 'LIMIT']],
  large: repeated('sée the manual '),
});

conforms('inflateSafe', {
  make: () => lib.inflateSafe(),
  good: [join(G, G, hex('000a')), 'hihi'],
  bad: [
    [G.subarray(0, 14), 'hi', 'TRUNCATED'],
    [join(G, hex('1f')), 'hi', 'TRUNCATED'],
    [join(Z, hex('aabb')), 'hi', 'TRAILING_DATA'],
    [join(R, 'x'), 'hi', 'TRAILING_DATA'],
    [hex('1f8b0800000000000403010200fdff686fac2a93d802000000'), 'ho', 'CHECKSUM'],
    [hex('789c cac804000000ffff 07'), 'hi', 'INVALID_DATA'],
    [hex('78bb 013b00d2'), '', 'NEEDS_DICTIONARY'],
  ],
  large: () => gzip(random()),
});
conforms('inflateSafe of plain data', {
  make: () => lib.inflateSafe({ format: 'maybe-gzip' }),
  good: ['\x1fab', '\x1fab'],
  large: letters,
});
conforms('deflate', { make: () => lib.deflate({ format: 'zlib' }), good: ['hi', Z], large: random });

conforms('b64Between', {
  make: () => lib.b64Between({ element: 'd' }),
  good: ['<?xml?><r a=">"><!--<d>--><x:d b=\'/\'>QU&#13;\n<![CDATA[JD]]>RA</x:d ></r>', 'ABCD'],
  bad: [
    ['<r></r>', '', 'NOT_FOUND'],
    ['<d>QUJD</d', 'ABC', 'TRUNCATED'],
    ['<d>QUJD*</d>', 'ABC', 'INVALID_DATA'],
    ['<d>QUJDR</d>', 'ABC', 'INVALID_DATA'],
  ],
  large: repeated('QUJD'.repeat(19) + '\r\n', '<d>', '</d>'),
});
conforms('b64Between in UTF-16', {
  make: () => lib.b64Between(),
  good: [utf16('\ufeff<ä>QUJD</ä>', 'be'), 'ABC'],
  large: () => utf16(text(repeated('QUJD', '<d>', '</d>')())),
});
conforms('b64Between markers', {
  make: () => lib.b64Between('--A', '--AZ'),
  good: ['---AQUJD--A---AZx', hex('414243 fbe03e')],
  bad: [['--AQUJD--A', 'ABC', 'TRUNCATED']],
  large: repeated('QUJD', '--A', '--AZ'),
});
conforms('b64BetweenAll', {
  make: () => lib.b64BetweenAll({ element: 'd', maxSectionBytes: 3 }),
  good: ['<r><d>QQ==</d><d/><d>QUJD</d></r>', arrays('A', '', 'ABC')],
  bad: [
    ['<r><d>QQ==</d><d>QUJDRA</d></r>', arrays('A'), 'LIMIT'],
    ['<r><d>QQ==</d>', arrays('A'), 'TRUNCATED'],
  ],
  large: repeated('<d>QUJD</d>', '<r>', '</r>'),
});
conforms('decodeBase64', {
  make: () => lib.decodeBase64(),
  good: ['QQ==Q g==Qw', 'ABC'],
  bad: [
    ['QUJD=', 'ABC', 'INVALID_DATA'],
    ['QQ=Q', 'A', 'INVALID_DATA'],
    ['QUJDR', 'ABC', 'TRUNCATED'],
  ],
  large: repeated('QUJD'),
});
conforms('encodeBase64', {
  make: () => lib.encodeBase64({ lineLength: 5 }),
  good: ['ABCDEFG', 'QUJDR\nEVGRw\n=='],
  large: letters,
});
conforms('decodeHex', {
  make: () => lib.decodeHex(),
  good: ['68 6A\n', 'hj'],
  bad: [
    ['68g', 'h', 'INVALID_DATA'],
    ['686', 'h', 'TRUNCATED'],
  ],
  large: repeated('68'),
});
conforms('encodeHex', { make: () => lib.encodeHex(), good: [hex('00ff1a'), '00ff1a'], large: letters });

conforms('decodeText', {
  make: () => lib.decodeText(),
  good: ['\ufeffa€😀', 'a€😀'],
  bad: [
    [hex('61 e282ac c0 61'), 'a€', 'INVALID_DATA'],
    [hex('61 f09f98'), 'a', 'TRUNCATED'],
    [hex('fffe 6100 00dc 6200'), 'a', 'INVALID_DATA'],
    [hex('fffe 0000 6100 0000'), '', 'INVALID_DATA'],
  ],
  large: repeated('a€😀'),
});
conforms('decodeText in Shift_JIS', {
  make: () => lib.decodeText({ encoding: 'shift_jis' }),
  good: [hex('955c 61 82a0'), '表aあ'],
  bad: [[hex('955c 95'), '表', 'TRUNCATED']],
  large: repeated(hex('955c 61')),
});
conforms('encodeText', {
  make: () => pipe(lib.decodeText(), lib.encodeText({ encoding: 'windows-1252' })),
  good: ['a€é', hex('6180e9')],
  bad: [['a😀', 'a', 'INVALID_DATA']],
  large: repeated('a€'),
});
conforms('splitLines', {
  make: () => lib.splitLines({ maxLineBytes: 4 }),
  good: ['a\r\n\rb\u2028\nc', ['a', '', 'b\u2028', 'c']],
  bad: [
    ['a\n€é\n', ['a'], 'LIMIT'],
    [hex('61 0a 62 ff 0a'), ['a'], 'INVALID_DATA'],
  ],
  large: repeated('abc\r\n'),
});
conforms('parseNdjson', {
  make: () => lib.parseNdjson(),
  good: ['{"a":1}\r\n \nnull\n2', [{ a: 1 }, null, 2]],
  bad: [
    ['1\n{bad}\n2', [1], 'INVALID_DATA'],
    ['1\n{"a":[tr', [1], 'TRUNCATED'],
  ],
  large: repeated('{"a":"€"}\n'),
});
conforms('splitLines with onSkip', {
  make: () => lib.splitLines({ maxLineBytes: 4, onSkip: () => {} }),
  good: [join('a\nxxxxx\r\nb\r', hex('e2'), '\nc'), ['a', 'b', 'c']],
  bad: [[utf16('abc\n'), [], 'INVALID_DATA']],
  large: repeated(`${'abc\n'.repeat(200)}too long\n`),
});
conforms('splitLines with no byte order mark', {
  make: () => lib.splitLines({ bom: false, fatal: false }),
  good: [join(hex('fffe'), 'x\r\nready\r\n'), ['\ufffd\ufffdx', 'ready']],
  large: repeated('ready\r\n', hex('feff')),
});
conforms('parseNdjson with onSkip', {
  make: () => lib.parseNdjson({ onSkip: () => {} }),
  good: ['{"a":1}\nwarning: x\n{"a":2}\n[', [{ a: 1 }, { a: 2 }]],
  large: repeated(`${'{"a":"€"}\n'.repeat(100)}warning\n`),
});
conforms('parseSse with its remainder', {
  make: () => lib.parseSse({ remainder: 'emit', onLastEventId: () => {} }),
  good: ['id: 2\n\ndata: a\n\ndata: stop\n', [{ data: 'a' }, { data: 'stop' }]],
  bad: [['{"error":{"message":"quota"}}\n\n', [], 'INVALID_DATA']],
  large: repeated('id: 1\ndata: €\n\n', '', 'data: stop'),
});
conforms('parseSse with allowTruncated', {
  make: () => lib.parseSse({ allowTruncated: true }),
  good: [join('data: ok\n\ndata: ', hex('e282')), [{ data: 'ok' }]],
  large: repeated('data: €\n\n', '', 'data: cu'),
});
conforms('parseSse', {
  make: () => lib.parseSse({ maxEventBytes: 30 }),
  good: [':hi\r\ndata: a\rdata:b\r\revent: e\nid: 7\ndata\n\n', [{ data: 'a\nb' }, { data: '', event: 'e', id: '7' }]],
  bad: [
    ['data: a\n\ndata: b\n', [{ data: 'a' }], 'TRUNCATED'],
    ['data: 0123456789\n'.repeat(2), [], 'LIMIT'],
  ],
  large: repeated('data: €\n\n'),
});

conforms('splitOn', {
  make: () => lib.splitOn('aab', { maxFrameBytes: 3 }),
  good: ['xaaabaaby', arrays('xa', '', 'y')],
  bad: [
    ['xaab1234aab', arrays('x'), 'LIMIT'],
    ['xaab12aa', arrays('x'), 'LIMIT'],
  ],
  large: repeated('xaaab'),
});
conforms('splitFixed', {
  make: () => lib.splitFixed(2),
  good: ['abcd', arrays('ab', 'cd')],
  bad: [['abc', arrays('ab'), 'TRUNCATED']],
  large: letters,
});
conforms('padFixed', {
  make: () => pipe(lib.splitOn(','), lib.padFixed(2)),
  good: ['a,,bc', arrays('a\0', '\0\0', 'bc')],
  bad: [['a,bcd', arrays('a\0'), 'LIMIT']],
  large: repeated('a,'),
});
conforms('splitLengthPrefixed', {
  make: () => lib.splitLengthPrefixed({ prefix: 'u16be', maxFrameBytes: 5 }),
  good: [hex('0002 6869 0000 0001 21'), arrays('hi', '', '!')],
  bad: [
    [hex('0001 21 0006'), arrays('!'), 'LIMIT'],
    [hex('0001 21 0002 68'), arrays('!'), 'TRUNCATED'],
    [hex('0001 21 00'), arrays('!'), 'TRUNCATED'],
  ],
  large: repeated(hex('0003 616263')),
});
conforms('prefixLength', {
  make: () => pipe(lib.splitOn(','), lib.prefixLength({ prefix: 'u8' })),
  good: ['hi,,!', arrays('\x02hi', '\0', '\x01!')],
  large: repeated('abc,'),
});

conforms('mapPaced', {
  make: () =>
    pipe(
      lib.mapPaced(async (chunk) => chunk, { concurrency: 3 }),
      lib.skipBytes(0),
    ),
  good: ['abcde', 'abcde'],
  large: letters,
  async: true,
});
conforms('readWith', {
  make: () =>
    lib.readWith(async function* (reader) {
      while (!(await reader.atEnd())) yield await reader.readFully(await reader.readUint8());
    }),
  good: ['\x02hi\0\x01!', arrays('hi', '', '!')],
  bad: [['\x01!\x02h', arrays('!'), 'TRUNCATED']],
  large: repeated(join('\x64', noise(100))),
  async: true,
});
conforms('throughWeb', {
  make: () => lib.throughWeb(() => new TransformStream()),
  good: ['abcde', 'abcde'],
  large: letters,
  async: true,
});
