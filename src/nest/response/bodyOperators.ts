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

/**
 * Fails unless the source has `length` bytes. A client that has that many takes the response as whole, so the last
 * chunk waits until the source completes: an error may still follow, such as a bad checksum.
 */
export function exactly(operator: string, length: number): OperatorFunction<ByteChunk, Uint8Array> {
  const mismatch = (): Error => new RangeError(`${operator}: the source does not have the given length (${length})`);
  return driveBytes(operator, () => {
    let last: Uint8Array | undefined;
    return {
      *push(chunk, offset) {
        if (offset + chunk.length > length) throw mismatch();
        if (offset + chunk.length < length) yield chunk;
        else last = chunk;
      },
      *finish(offset) {
        if (offset < length) throw mismatch();
        if (last) yield last;
      },
    };
  });
}
