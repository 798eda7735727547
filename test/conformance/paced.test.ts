import { concatMap, defer, ignoreElements, merge, onErrorResumeNextWith, pipe } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { bytes, join, noise } from '../support/streams.js';
import { conforms } from './operatorSuite.js';

const large = () => noise(120_000);
const good = ['abcde', 'abcde'];
// These take values of any kind, so an operator of bytes after them checks the chunks.
const asBytes = (...operators) => pipe(...operators, lib.skipBytes(0));

conforms('concatMapPaced', {
  make: () => lib.concatMapPaced((chunk) => lib.fromBytes(chunk, { chunkSize: 60 })),
  good,
  large,
  anyValue: true,
});
conforms('mergeMapPaced', {
  make: () => asBytes(lib.mergeMapPaced(async (chunk) => chunk, 3)),
  good,
  large,
  async: true,
});
conforms('bufferPaced', {
  make: () =>
    pipe(
      lib.rechunk(100),
      lib.bufferPaced(4),
      concatMap((chunks) => lib.fromBytes(join(chunks))),
    ),
  good,
  large,
});
conforms('timeSliced', { make: () => asBytes(lib.timeSliced({ ms: 1 })), good, large, async: true });
conforms('timeoutPaced', { make: () => asBytes(lib.timeoutPaced({ each: 60_000 })), good, large });
conforms('fromIterable', {
  make: () => asBytes(lib.concatMapPaced((chunk) => lib.fromIterable([chunk.slice(0, 2), chunk.slice(2)]))),
  good,
  large,
  anyValue: true,
});
conforms('tee', {
  make: () =>
    asBytes((source$) =>
      defer(() => {
        const [other$, branch$] = lib.tee(source$);
        return merge(other$.pipe(ignoreElements(), onErrorResumeNextWith()), branch$);
      }),
    ),
  good,
  large,
});
conforms('createByteOperator', {
  make: () =>
    lib.createByteOperator('pairs', () => {
      let first;
      return {
        *push(chunk) {
          for (const byte of chunk) {
            if (byte === 0) throw new lib.ByteStreamError('INVALID_DATA', 'pairs', 'a NUL');
            if (first) yield Uint8Array.of(first, byte);
            first = first ? undefined : byte;
          }
        },
        finish() {
          if (first) throw new lib.ByteStreamError('TRUNCATED', 'pairs', 'half a pair');
        },
      };
    }),
  good: ['abcd', ['ab', 'cd'].map(bytes)],
  bad: [
    ['abc', [bytes('ab')], 'TRUNCATED'],
    ['ab\0', [bytes('ab')], 'INVALID_DATA'],
  ],
  large: () => bytes('ab'.repeat(41_000)),
});
