// Where characters end in each encoding, by the byte ranges of the WHATWG Encoding Standard. No tables are needed.
import { isDigit } from '../../bytes/byteClass.js';
import { isHighSurrogate, isLegacyMultiByte, isLowSurrogate } from './encodings.js';

export const INCOMPLETE = 0;
export const INVALID = -1;

/** The length of the character at `at`, or `INCOMPLETE` or `INVALID`. */
export type CharacterLength = (bytes: Uint8Array, at: number) => number;

const within = (byte: number, low: number, high: number): boolean => byte >= low && byte <= high;

export function utf8CharacterLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (!within(lead, 0xc2, 0xf4)) return INVALID;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // The second byte's range rules out overlong forms, surrogates and what lies past U+10FFFF.
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let i = 1; i < length; i++, low = 0x80, high = 0xbf) {
    if (at + i >= bytes.length) return INCOMPLETE;
    if (!within(bytes[at + i], low, high)) return INVALID;
  }
  return length;
}

function utf16(highByte: 0 | 1): CharacterLength {
  return (bytes, at) => {
    if (at + 2 > bytes.length) return INCOMPLETE;
    const unit = bytes[at + highByte] << 8;
    if (!isHighSurrogate(unit)) return isLowSurrogate(unit) ? INVALID : 2;
    if (at + 4 > bytes.length) return INCOMPLETE;
    return isLowSurrogate(bytes[at + 2 + highByte] << 8) ? 4 : INVALID;
  };
}

type ByteTest = (byte: number) => boolean;

/** The length of a lead byte followed by one byte for each test. */
function followedBy(bytes: Uint8Array, at: number, ...trail: ByteTest[]): number {
  for (const test of trail) {
    if (++at >= bytes.length) return INCOMPLETE;
    if (!test(bytes[at])) return INVALID;
  }
  return trail.length + 1;
}

const isLead: ByteTest = (byte) => within(byte, 0x81, 0xfe);
const isEuc: ByteTest = (byte) => within(byte, 0xa1, 0xfe);

const shiftJis: CharacterLength = (bytes, at) => {
  const lead = bytes[at];
  if (lead <= 0x80 || within(lead, 0xa1, 0xdf)) return 1;
  if (lead === 0xa0 || lead > 0xfc) return INVALID;
  return followedBy(bytes, at, (byte) => within(byte, 0x40, 0xfc) && byte !== 0x7f);
};

const eucJp: CharacterLength = (bytes, at) => {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead === 0x8f) return followedBy(bytes, at, isEuc, isEuc);
  return lead === 0x8e || isEuc(lead) ? followedBy(bytes, at, isEuc) : INVALID;
};

const gb18030: CharacterLength = (bytes, at) => {
  if (bytes[at] <= 0x80) return 1;
  if (!isLead(bytes[at])) return INVALID;
  if (isDigit(bytes[at + 1])) return followedBy(bytes, at, isDigit, isLead, isDigit);
  return followedBy(bytes, at, (byte) => within(byte, 0x40, 0xfe) && byte !== 0x7f);
};

function doubleByte(isTrail: ByteTest): CharacterLength {
  return (bytes, at) => (bytes[at] < 0x80 ? 1 : isLead(bytes[at]) ? followedBy(bytes, at, isTrail) : INVALID);
}

/** Gives `undefined` for ISO-2022-JP, whose bytes mean nothing without the escapes before them. */
export function characterLengthOf(encoding: string): CharacterLength | undefined {
  switch (encoding) {
    case 'utf-8':
      return utf8CharacterLength;
    case 'utf-16le':
      return utf16(1);
    case 'utf-16be':
      return utf16(0);
    case 'shift_jis':
      return shiftJis;
    case 'euc-jp':
      return eucJp;
    case 'gbk':
    case 'gb18030':
      return gb18030;
    case 'euc-kr':
      return doubleByte((byte) => within(byte, 0x41, 0xfe));
    case 'big5':
      return doubleByte((byte) => within(byte, 0x40, 0x7e) || isEuc(byte));
    default:
      return isLegacyMultiByte(encoding) ? undefined : () => 1;
  }
}
