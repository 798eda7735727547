import { indexOfByte } from '#platform';
import type { OperatorFunction } from 'rxjs';
import { acceptBytes } from '../bytes/accept.js';
import { type ByteChunk, view } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { checkChoice } from '../bytes/options.js';
import { type Codec, DONE } from '../pacing/codec.js';
import { driveBytes } from '../pacing/driver.js';

export interface BeforeNulOptions {
  /** The width of a character: 2 looks for an aligned `00 00`, as in UTF-16. Default 1. */
  unitSize?: 1 | 2 | 4;
}

export interface UntilNulOptions extends BeforeNulOptions {
  /** Fail with `TRUNCATED` when the source ends with no NUL. Default false. */
  required?: boolean;
}

function checkUnitSize(operator: string, { unitSize = 1 }: BeforeNulOptions): number {
  return checkChoice(operator, 'unitSize', unitSize, [1, 2, 4]);
}

function allZero(bytes: Uint8Array, start: number, size: number): boolean {
  for (let at = start; at < start + size && at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}

/** The start of the first unit that is all zero, or all zero as far as `bytes` goes; else the length. */
function findNul(bytes: Uint8Array, from: number, unitSize: number): number {
  if (unitSize === 1) {
    const found = indexOfByte(bytes, 0, from);
    return found < 0 ? bytes.length : found;
  }
  for (let at = from; at < bytes.length; at += unitSize) if (allZero(bytes, at, unitSize)) return at;
  return bytes.length;
}

function nulCodec(unitSize: number, required: boolean): Codec<Uint8Array, Uint8Array> {
  /** Zeros at the end of the input so far that may be the start of the NUL. */
  let withheld = 0;
  return {
    *push(chunk, offset) {
      const restOfUnit = (unitSize - (offset % unitSize)) % unitSize;
      if (withheld > 0) {
        if (allZero(chunk, 0, restOfUnit)) return (withheld += chunk.length) >= unitSize ? DONE : undefined;
        yield new Uint8Array(withheld);
      }
      const end = findNul(chunk, restOfUnit, unitSize);
      if (end > 0) yield view(chunk, 0, end);
      withheld = chunk.length - end;
      return withheld >= unitSize ? DONE : undefined;
    },
    *finish(offset) {
      if (withheld > 0) yield new Uint8Array(withheld);
      if (required) {
        throw new ByteStreamError('TRUNCATED', 'untilNul', 'the input ended with no NUL, and required is set', {
          offset,
        });
      }
    },
  };
}

/**
 * Passes the bytes before the first NUL, then completes.
 *
 * ```text
 * --he--llo\0\0--x--|
 * --he--(llo|)
 * ```
 *
 * @example
 * fromBytes('hello\0\0\0').pipe(untilNul()); // hello
 */
export function untilNul(options: UntilNulOptions = {}): OperatorFunction<ByteChunk, Uint8Array> {
  const unitSize = checkUnitSize('untilNul', options);
  return driveBytes('untilNul', () => nulCodec(unitSize, options.required ?? false));
}

/**
 * Gives a view of the bytes before the first NUL, or of all of them when there is none.
 *
 * A number in place of the options is ignored, so that `map` can pass its index.
 *
 * @example
 * records$.pipe(splitFixed(10), map(beforeNul));
 */
export function beforeNul(bytes: Uint8Array, options: BeforeNulOptions | number = {}): Uint8Array {
  const unitSize = typeof options === 'number' ? 1 : checkUnitSize('beforeNul', options);
  const field = acceptBytes(bytes, 'beforeNul');
  const end = findNul(field, 0, unitSize);
  return end + unitSize > field.length ? field : field.subarray(0, end);
}
