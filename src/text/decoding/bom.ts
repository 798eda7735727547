import { EMPTY, join, startsWith } from '../../bytes/bytes.js';
import { ByteStreamError } from '../../bytes/error.js';

export interface Signature {
  encoding: string;
  bytes: readonly number[];
}

/** The first signature that `start` begins with, or `'wait'` while more bytes could change the answer. */
export function findSignature(
  signatures: readonly Signature[],
  start: Uint8Array,
  ended: boolean,
): Signature | 'wait' | undefined {
  for (const signature of signatures) {
    if (startsWith(start, signature.bytes)) return signature;
    if (!ended && startsWith(signature.bytes, start)) return 'wait';
  }
  return undefined;
}

export const UTF32_MARKS: readonly Signature[] = [
  { encoding: 'utf-32', bytes: [0xff, 0xfe, 0, 0] },
  { encoding: 'utf-32', bytes: [0, 0, 0xfe, 0xff] },
];

export const MARKS: readonly Signature[] = [
  { encoding: 'utf-8', bytes: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-16le', bytes: [0xff, 0xfe] },
  { encoding: 'utf-16be', bytes: [0xfe, 0xff] },
];

export interface TextStart {
  encoding: string;
  markLength: number;
  /** All input so far, with the mark. */
  bytes: Uint8Array;
}

/** Lets a byte order mark decide the encoding. Unless it `overrides`, only the stated encoding's own mark is one. */
export class BomSniffer {
  readonly #operator: string;
  readonly #stated: string;
  readonly #marks: readonly Signature[];
  #start = EMPTY;

  constructor(operator: string, stated: string, overrides = true) {
    this.#operator = operator;
    this.#stated = stated;
    // In UTF-16 the marks of UTF-32 are valid text that starts with a NUL.
    const marks = stated.startsWith('utf-16') ? MARKS : [...UTF32_MARKS, ...MARKS];
    this.#marks = marks.filter(({ encoding }) => overrides || encoding === stated);
  }

  /** Gives `undefined` until it is known. An empty chunk stands for the end of the input. */
  push(chunk: Uint8Array): TextStart | undefined {
    const bytes = join(this.#start, chunk);
    const mark = findSignature(this.#marks, bytes, chunk.length === 0);
    if (mark === 'wait') {
      this.#start = bytes;
      return undefined;
    }
    if (mark?.encoding === 'utf-32') {
      const message = 'the input is UTF-32, which is not supported: save it as UTF-8';
      throw new ByteStreamError('INVALID_DATA', this.#operator, message, { offset: 0 });
    }
    return { encoding: mark?.encoding ?? this.#stated, markLength: mark?.bytes.length ?? 0, bytes };
  }
}

/** How many bytes `unmarkedUtf16` needs. */
export const UTF16_EVIDENCE = 6;

/** The encoding, if the text starts with three ASCII characters as UTF-16 writes them. */
export function unmarkedUtf16(head: readonly number[]): string | undefined {
  const shape = head.map((byte) => (byte === 0 ? '0' : byte >= 0x09 && byte < 0x7f ? 'a' : '?')).join('');
  return shape === 'a0a0a0' ? 'utf-16le' : shape === '0a0a0a' ? 'utf-16be' : undefined;
}
