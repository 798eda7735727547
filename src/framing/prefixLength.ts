import type { OperatorFunction } from 'rxjs';
import { acceptAsUtf8 } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { drive } from '../pacing/driver.js';
import { type LengthField, lengthFieldOf, type PrefixLengthOptions } from './lengthField.js';

const OPERATOR = 'prefixLength';

function spell(value: number, { width, littleEndian }: LengthField): number[] {
  const bytes: number[] = [];
  if (width === 0) {
    for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push((value % 0x80) | 0x80);
    return [...bytes, value];
  }
  for (; bytes.length < width; value = Math.floor(value / 256)) bytes.push(value % 256);
  return littleEndian ? bytes : bytes.reverse();
}

function frameOf(message: Uint8Array, field: LengthField, offset: number): Uint8Array {
  const value = message.length - field.offset - field.adjustment;
  if (value < 0 || message.length < field.offset) {
    const problem = `a message of ${message.length} bytes is too short for lengthOffset and lengthAdjustment`;
    throw new ByteStreamError('INVALID_DATA', OPERATOR, problem, { offset });
  }
  const limit = field.width === 0 ? Infinity : 256 ** field.width - 1;
  if (value > limit) {
    throw new ByteStreamError('LIMIT', OPERATOR, `a length of ${value} does not fit prefix '${field.prefix}'`, {
      offset,
      limit,
    });
  }
  const length = spell(value, field);
  const frame = new Uint8Array(message.length + length.length);
  frame.set(message.subarray(0, field.offset));
  frame.set(length, field.offset);
  frame.set(message.subarray(field.offset), field.offset + length.length);
  return frame;
}

/**
 * Takes each array, or each string as UTF-8, as one message, and emits it with its length in front.
 *
 * With `lengthOffset`, the length goes after that many bytes of the message.
 *
 * ```text
 * --hi-----!-----|
 * --02 hi--01 !--|   prefixLength({ prefix: 'u8' })
 * ```
 *
 * @example
 * toOutputStream(messages$.pipe(prefixLength({ prefix: 'varint' })), socket);
 */
export function prefixLength(options: PrefixLengthOptions = {}): OperatorFunction<ByteChunk | string, Uint8Array> {
  const field = lengthFieldOf(OPERATOR, options);
  const codec = {
    *push(message: Uint8Array, offset: number): Generator<Uint8Array, void> {
      yield frameOf(message, field, offset);
    },
  };
  return drive(OPERATOR, acceptAsUtf8, () => codec, 'frames');
}
