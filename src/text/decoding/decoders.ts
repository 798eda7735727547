import { createDecoder, decodeUtf16, decodeUtf8 } from '#platform';
import { EMPTY, join, view } from '../../bytes/bytes.js';
import type { Decoder } from '../../platform/types.js';
import { type CharacterLength, characterLengthOf, INCOMPLETE, utf8CharacterLength } from './characters.js';
import { isHighSurrogate, isLegacyMultiByte } from './encodings.js';

interface Decoded {
  text: string;
  /** Where the first bad byte is, counted from the start of these bytes. `text` is what came before it. */
  faultAt?: number;
}

/** Decodes the next bytes. No bytes stand for the end of the input. */
export type Decode = (bytes: Uint8Array) => Decoded;

/** No byte below this is ever part of a longer character, in any legacy encoding. */
const LOWEST_TRAIL_BYTE = 0x30;

function lenient(encoding: string): Decode {
  const decoder = createDecoder(encoding, false);
  return (bytes) => ({ text: decoder.decode(bytes, { stream: bytes.length > 0 }) });
}

/** The length of the whole, valid characters at the start. */
function validLength(bytes: Uint8Array, characterLength: CharacterLength): number {
  let valid = 0;
  for (let length; valid < bytes.length && (length = characterLength(bytes, valid)) > 0;) valid += length;
  return valid;
}

function wholeUtf8Length(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3 && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return utf8CharacterLength(bytes, at) === INCOMPLETE ? at : bytes.length;
  }
  return bytes.length;
}

function utf8(fatal: boolean): Decode {
  let carry = EMPTY;
  let replacing: Decoder | undefined;
  return (chunk) => {
    const carried = carry.length;
    const bytes = join(carry, chunk);
    const end = chunk.length === 0 ? carried : wholeUtf8Length(bytes);
    carry = end < bytes.length ? bytes.slice(end) : EMPTY;
    const whole = view(bytes, 0, end);
    const text = decodeUtf8(whole);
    if (text !== undefined) return { text };
    if (!fatal) return { text: (replacing ??= createDecoder('utf-8', false)).decode(whole) };
    const valid = validLength(whole, utf8CharacterLength);
    return { text: decodeUtf8(bytes.subarray(0, valid)) ?? '', faultAt: valid - carried };
  };
}

function strictUtf16(encoding: string): Decode {
  const littleEndian = encoding === 'utf-16le';
  const startsPair = (bytes: Uint8Array, at: number): boolean =>
    isHighSurrogate(bytes[littleEndian ? at + 1 : at] << 8);
  let carry = EMPTY;
  return (chunk) => {
    const carried = carry.length;
    if (chunk.length === 0) return carried > 0 ? { text: '', faultAt: 0 } : { text: '' };
    const bytes = join(carry, chunk);
    let end = bytes.length & ~1;
    if (end > 0 && startsPair(bytes, end - 2)) end -= 2;
    carry = end < bytes.length ? bytes.slice(end) : EMPTY;
    const text = decodeUtf16(view(bytes, 0, end), littleEndian);
    if (text !== undefined) return { text };
    const valid = validLength(bytes, characterLengthOf(encoding) as CharacterLength);
    // The fault is put at the byte that shows it.
    const faultAt = valid + (startsPair(bytes, valid) ? 3 : 1) - carried;
    return { text: decodeUtf16(bytes.subarray(0, valid), littleEndian) ?? '', faultAt };
  };
}

/** A place in valid bytes from which a new decoder would read as one that has seen them all, or -1. */
function freshStartOf(encoding: string): (bytes: Uint8Array) => number {
  if (!isLegacyMultiByte(encoding)) return (bytes) => bytes.length;
  if (encoding === 'iso-2022-jp') return () => -1;
  return (bytes) => {
    let at = bytes.length - 1;
    while (at >= 0 && bytes[at] >= LOWEST_TRAIL_BYTE) at--;
    return at;
  };
}

/** A decoder that throws says neither where nor what came before. A second one, which stays behind, finds out. */
function strictLegacy(encoding: string): Decode {
  const freshStart = freshStartOf(encoding);
  const leader = createDecoder(encoding, true);
  let follower: Decoder | undefined;
  /** What the follower has yet to read, to be where the leader is. */
  let behind = EMPTY;

  function catchUp(): Decoder {
    follower ??= createDecoder(encoding, true);
    follower.decode(behind, { stream: true });
    behind = EMPTY;
    return follower;
  }

  function findFault(bytes: Uint8Array): Decoded {
    const decoder = catchUp();
    let text = '';
    let at = 0;
    try {
      for (; at < bytes.length; at++) text += decoder.decode(bytes.subarray(at, at + 1), { stream: true });
    } catch {
      // `at` is the byte that shows the fault.
    }
    return { text, faultAt: at };
  }

  return (bytes) => {
    let text;
    try {
      text = leader.decode(bytes, { stream: bytes.length > 0 });
    } catch {
      return findFault(bytes);
    }
    const start = freshStart(bytes);
    if (start < 0) catchUp();
    else follower = undefined;
    behind = start === bytes.length ? EMPTY : bytes.slice(Math.max(start, 0));
    return { text };
  };
}

export function decoderOf(encoding: string, fatal: boolean): Decode {
  if (encoding === 'utf-8') return utf8(fatal);
  if (!fatal) return lenient(encoding);
  return encoding.startsWith('utf-16') ? strictUtf16(encoding) : strictLegacy(encoding);
}
