import { pipe } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { bytes, G, join, noise, run, runOpen, S, Z } from '../support/streams.js';
import { conforms } from './operatorSuite.js';

const repeated = (part) => () => join(Array(Math.ceil(120_000 / part.length)).fill(part));
const arrays = (...values) => values.map(bytes);
const onSkip = () => {};

conforms('splitOn with onSkip', {
  make: () => lib.splitOn('aab', { maxFrameBytes: 3, remainder: 'error', onSkip }),
  good: ['xaab1234aaabyaab', arrays('x', 'y')],
  bad: [['xaab12345', arrays('x'), 'TRUNCATED']],
  large: repeated(`${'xaab'.repeat(200)}12345aab`),
});
conforms('splitLengthPrefixed with onSkip', {
  make: () => lib.splitLengthPrefixed({ prefix: 'u16be', maxFrameBytes: 2, onSkip }),
  good: [hex('0002 6869 0003 000121 0001 21'), arrays('hi', '!')],
  bad: [[hex('0001 21 0006 00'), arrays('!'), 'TRUNCATED']],
  large: repeated(hex(`${'0002 6869'.repeat(200)} 0003 616263`)),
});
conforms('splitLengthPrefixed with magic', {
  make: () => lib.splitLengthPrefixed({ prefix: 'u8', magic: '<<' }),
  good: ['<<\x02hi<<\0', arrays('hi', '')],
  bad: [
    ['<<\x01!<x', arrays('!'), 'INVALID_DATA'],
    ['<<\x01!<', arrays('!'), 'TRUNCATED'],
  ],
  large: repeated('<<\x05hello'),
});
conforms('splitLengthPrefixed with magic and onSkip', {
  make: () => lib.splitLengthPrefixed({ prefix: 'u8', magic: '<<', maxFrameBytes: 5, onSkip }),
  good: ['x<<<\x02hi<<\x09<<\x01!<x', arrays('hi', '!')],
  bad: [['<<\x01!x<<\x02h', arrays('!'), 'TRUNCATED']],
  large: repeated(`${'<<\x05hello'.repeat(100)}noise<`),
});

const wire = (...messages) => run(lib.prefixLength({ prefix: 'u8' }), ...messages).bytes;
const manyMessages = (format) => () => {
  const plains = Array.from({ length: 1200 }, (_, i) => noise(100, i));
  return wire(...runOpen(lib.deflate({ format, flush: true }), ...plains).values);
};
const messages = (options) => pipe(lib.splitLengthPrefixed({ prefix: 'u8' }), lib.inflateMessages(options));
const HELLO = hex('f248cdc9c90700');

conforms('inflateMessages', {
  make: () => messages({ maxOutputBytes: 100 }),
  good: [wire(HELLO, hex('00'), hex('f200110000')), arrays('Hello', '', 'Hello')],
  bad: [
    [wire(HELLO, HELLO.subarray(0, 4)), arrays('Hello'), 'TRUNCATED'],
    [wire(HELLO, hex('07')), arrays('Hello'), 'INVALID_DATA'],
    [wire(HELLO, run(lib.deflate({ format: 'raw' }), new Uint8Array(101)).bytes), arrays('Hello'), 'LIMIT'],
  ],
  large: manyMessages('raw'),
});
conforms('inflateMessages of zlib', {
  make: () => messages({ format: 'zlib' }),
  good: [wire(Z, S, S.subarray(2)), arrays('hi', 'hi', 'hi')],
  bad: [[wire(S, hex('0300 00000000')), arrays('hi'), 'CHECKSUM']],
  large: manyMessages('zlib'),
});
conforms('inflateSafe with onTruncated', {
  make: () => lib.inflateSafe({ onTruncated: () => {} }),
  good: [G.subarray(0, 16), 'hi'],
  bad: [[hex('28b52ffd 04'), '', 'INVALID_DATA']],
  large: () => run(lib.deflate(), noise(300_000)).bytes.subarray(0, -1000),
});
