import type { OperatorFunction } from 'rxjs';
import { acceptBytesOrText } from '../../bytes/accept.js';
import { type ByteChunk, utf8 } from '../../bytes/bytes.js';
import { drive, driveBytes } from '../../pacing/driver.js';
import { SurrogateJoiner } from '../../text/decoding/encodings.js';

/** Passes bytes, and encodes strings, keeping a surrogate pair whole that straddles two of them. */
export function textAsUtf8(operator: string, onText?: () => void): OperatorFunction<unknown, Uint8Array> {
  return drive(operator, acceptBytesOrText, () => {
    const joiner = new SurrogateJoiner();
    function* loneSurrogate(): Generator<Uint8Array, void> {
      const { waiting } = joiner;
      joiner.waiting = '';
      if (waiting) yield utf8(waiting);
    }
    return {
      *push(chunk) {
        if (typeof chunk === 'string') {
          onText?.();
          const text = joiner.push(chunk);
          if (text) yield utf8(text);
          return;
        }
        if (joiner.waiting) yield* loneSurrogate();
        yield chunk;
      },
      finish: loneSurrogate,
    };
  });
}

/** With a wrong Content-Length, the client would wait for ever or take a part for the whole. */
export function exactly(operator: string, length: number): OperatorFunction<ByteChunk, Uint8Array> {
  const mismatch = (): Error => new RangeError(`${operator}: the source does not have the given length (${length})`);
  return driveBytes(operator, () => ({
    *push(chunk, offset) {
      if (offset + chunk.length > length) throw mismatch();
      yield chunk;
    },
    finish(offset) {
      if (offset < length) throw mismatch();
    },
  }));
}

/** A client that has `length` bytes sees no error after them, such as a bad checksum, so the last chunk waits. */
export function lastChunkOnCompletion(operator: string, length: number): OperatorFunction<ByteChunk, Uint8Array> {
  return driveBytes(operator, () => {
    let last: Uint8Array | undefined;
    return {
      *push(chunk, offset) {
        if (offset + chunk.length < length) yield chunk;
        else last = chunk;
      },
      *finish() {
        if (last) yield last;
      },
    };
  });
}
