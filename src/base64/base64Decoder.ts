import { allocate, decodeBase64Run, indexOfByte } from '#platform';
import { isSpace } from '../bytes/bytes.js';
import { Page } from '../bytes/page.js';
import { BASE64_LETTERS } from '../platform/portable/base64.js';

export const SPACE = 64;
export const PAD = 65;
export const OTHER = 66;
const LINE_FEED = 0x0a;
/** Shorter runs are done sooner by the loop than by a call to the platform. */
const BULK_FROM = 256;

function buildValues(): Uint8Array {
  const values = new Uint8Array(256).map((_, byte) => (isSpace(byte) ? SPACE : OTHER));
  for (const digits of [`${BASE64_LETTERS}+/`, `${BASE64_LETTERS}-_`]) {
    for (let value = 0; value < 64; value++) values[digits.charCodeAt(value)] = value;
  }
  values[0x3d] = PAD;
  return values;
}

/** What each byte is: a digit's value, `SPACE`, `PAD` or `OTHER`. */
export const VALUES = /* @__PURE__ */ buildValues();

/** Counts white space on the guess that all lines are as long as the last. It may count too little, never too much. */
function countLineBreaks(text: Uint8Array): number {
  let count = 0;
  let lineLength = 0;
  for (let at = 0; ; at += lineLength) {
    for (; at < text.length && VALUES[text[at]] === SPACE; at++) count++;
    const expected = at + lineLength;
    if (expected < text.length && VALUES[text[expected]] === SPACE && VALUES[text[expected - 1]] !== SPACE) continue;
    let lineEnd = indexOfByte(text, LINE_FEED, at);
    if (lineEnd < 0) return count;
    while (VALUES[text[lineEnd - 1]] === SPACE) lineEnd--;
    lineLength = lineEnd - at;
  }
}

/** Validating, incremental base64 in either alphabet. Each byte is out as soon as its bits are in. */
export class Base64Decoder {
  readonly #page = new Page(allocate);
  /** How many digits of the current group of four have been read. */
  #digits = 0;
  #bits = 0;
  #awaitsSecondPad = false;
  /** The last run had no line break, so the next is tried without a search for one. */
  #oneLine = false;
  readonly #controls: boolean;

  /** With `controls` false, the only white space is the space itself, as in a JSON string. */
  constructor(controls: boolean) {
    this.#controls = controls;
  }

  /** Whether the text may end here. */
  get whole(): boolean {
    return this.#digits !== 1 && !this.#awaitsSecondPad;
  }

  /** Makes room for what `count` more input bytes can give. All earlier output must have been taken. */
  reserve(count: number): void {
    this.#page.reserve(Math.ceil((count * 3) / 4) + 3);
  }

  take(): Uint8Array {
    return this.#page.take();
  }

  reset(): void {
    this.#digits = this.#bits = 0;
    this.#awaitsSecondPad = false;
  }

  /** Decodes from `at` to `end`, and returns the index of the first byte that cannot stand there, or `end`. */
  decode(text: Uint8Array, at: number, end: number): number {
    at = this.decodeInBulk(text, at, end);
    while (at < end) {
      if (this.#digits === 0) at = this.#decodeGroups(text, at, end);
      if (at === end || !this.decodeOne(text[at])) break;
      at++;
    }
    return at;
  }

  /** Decodes a long, valid run but for its last few bytes, and leaves an invalid one to the loop. Returns where it stopped. */
  decodeInBulk(text: Uint8Array, at: number, end: number): number {
    if (end - at < BULK_FROM) return at;
    for (; this.#digits > 0; at++) if (at === end || !this.decodeOne(text[at])) return at;
    while (end > at && VALUES[text[end - 1]] > 63) end--;
    if (this.#oneLine) {
      const stop = this.#decodeRun(text, at, end, 0);
      if (stop > at) return stop;
    }
    const spaces = this.#controls ? countLineBreaks(text.subarray(at, end)) : 0;
    const wasTried = this.#oneLine && spaces === 0;
    this.#oneLine = spaces === 0;
    return wasTried ? at : this.#decodeRun(text, at, end, spaces);
  }

  /** Returns false for a byte that cannot stand here. */
  decodeOne(byte: number): boolean {
    const value = VALUES[byte];
    if (value === SPACE) return this.#controls || byte === 0x20;
    if (value === PAD && this.#digits >= 2) {
      if (this.#digits === 2 && !this.#awaitsSecondPad) this.#awaitsSecondPad = true;
      else this.reset();
      return true;
    }
    if (value >= PAD || this.#awaitsSecondPad) return false;
    this.#bits = ((this.#bits & 63) << 6) | value;
    if (this.#digits > 0) this.#page.bytes[this.#page.end++] = this.#bits >> (6 - 2 * this.#digits);
    this.#digits = (this.#digits + 1) & 3;
    return true;
  }

  #decodeGroups(text: Uint8Array, at: number, end: number): number {
    const output = this.#page.bytes;
    let written = this.#page.end;
    for (; at + 4 <= end; at += 4, written += 3) {
      const a = VALUES[text[at]];
      const b = VALUES[text[at + 1]];
      const c = VALUES[text[at + 2]];
      const d = VALUES[text[at + 3]];
      if ((a | b | c | d) > 63) break;
      output[written] = (a << 2) | (b >> 4);
      output[written + 1] = (b << 4) | (c >> 2);
      output[written + 2] = (c << 6) | d;
    }
    this.#page.end = written;
    return at;
  }

  /**
   * The platform's decoder may skip bad bytes without a word, but each one it skips shortens the output. So output
   * of exactly the expected length proves the run valid.
   */
  #decodeRun(text: Uint8Array, at: number, end: number, spaces: number): number {
    let digits = end - at - spaces;
    while (digits % 4 > 0) if (VALUES[text[--end]] !== SPACE) digits--;
    const expected = (digits / 4) * 3;
    const page = this.#page;
    if (end <= at || decodeBase64Run(text, at, end, page.bytes, page.end) !== expected) return at;
    page.end += expected;
    return end;
  }
}
