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

export function lengthFieldOf(operator: string, options: PrefixLengthOptions): LengthField {
  const { prefix = 'u32be', lengthOffset = 0, lengthAdjustment = 0 } = options;
  checkChoice(operator, 'prefix', prefix, PREFIXES);
  if (!Number.isSafeInteger(lengthAdjustment))
    throw new RangeError(`${operator}: lengthAdjustment must be a whole number`);
  return {
    prefix,
    width: prefix === 'varint' ? 0 : parseInt(prefix.slice(1)) / 8,
    littleEndian: !prefix.endsWith('be'),
    offset: checkCount(operator, 'lengthOffset', lengthOffset),
    adjustment: lengthAdjustment,
  };
}

/** The value of a whole field of `width` bytes. */
export function readFixed(data: DataView, at: number, width: number, littleEndian: boolean): number {
  if (width === 4) return data.getUint32(at, littleEndian);
  if (width === 2) return data.getUint16(at, littleEndian);
  let value = 0;
  for (let i = 0; i < width; i++) value = value * 256 + data.getUint8(at + (littleEndian ? width - 1 - i : i));
  return value;
}
