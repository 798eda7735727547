//   | lengthOffset bytes | length field | field's value + lengthAdjustment bytes |
//   |<----------- header -------------->|<------------- payload ---------------->|
import { checkChoice, checkCount } from '../bytes/options.js';

export type LengthPrefix = 'u8' | `u${16 | 24 | 32 | 64}${'be' | 'le'}` | 'varint';

export interface PrefixLengthOptions {
  /** The form of the length field. `'varint'` is that of Protocol Buffers. Default `'u32be'`. */
  prefix?: LengthPrefix;
  /** How many header bytes stand before the field. Default 0. */
  lengthOffset?: number;
  /** Added to the field's value to give the payload's size: -4 when a `u32` counts itself. Default 0. */
  lengthAdjustment?: number;
}

export interface LengthField {
  prefix: LengthPrefix;
  /** In bytes, or 0 for a varint. */
  width: number;
  littleEndian: boolean;
  offset: number;
  adjustment: number;
}

const PREFIXES: readonly LengthPrefix[] = [
  'u8',
  'u16be',
  'u16le',
  'u24be',
  'u24le',
  'u32be',
  'u32le',
  'u64be',
  'u64le',
  'varint',
];

export function lengthFieldOf(operator: string, options: PrefixLengthOptions, magicLength = 0): LengthField {
  const { prefix = 'u32be', lengthOffset = magicLength, lengthAdjustment = 0 } = options;
  checkChoice(operator, 'prefix', prefix, PREFIXES);
  if (!Number.isSafeInteger(lengthAdjustment))
    throw new RangeError(`${operator}: lengthAdjustment must be a whole number`);
  if (checkCount(operator, 'lengthOffset', lengthOffset) < magicLength)
    throw new RangeError(`${operator}: lengthOffset counts the bytes of magic, so it must be at least ${magicLength}`);
  return {
    prefix,
    width: prefix === 'varint' ? 0 : parseInt(prefix.slice(1)) / 8,
    littleEndian: !prefix.endsWith('be'),
    offset: lengthOffset,
    adjustment: lengthAdjustment,
  };
}

/** The value of a whole field of `width` bytes. */
export function readFixed(bytes: Uint8Array, at: number, width: number, littleEndian: boolean): number {
  let value = 0;
  if (littleEndian) for (let i = width - 1; i >= 0; i--) value = value * 256 + bytes[at + i];
  else for (let i = 0; i < width; i++) value = value * 256 + bytes[at + i];
  return value;
}
