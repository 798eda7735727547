import { utf8Encoder } from '../../bytes/bytes.js';
import { DEFAULT_CHUNK_SIZE } from '../../bytes/limits.js';
import type { Codec } from '../../pacing/codec.js';
import { isLegacyMultiByte, SurrogateJoiner } from '../decoding/encodings.js';
import { type PieceRules, SPLITTER, tooWide } from './pieceRules.js';
import { TextBuilder } from '../textBuilder.js';

/** The most whole code points from `at` that fit in `room` bytes: the units read and the bytes they take. */
type Fit = (text: string, at: number, room: number) => { read: number; written: number };

/** Below this much room or text, a loop beats a call to the encoder. */
const ENCODER_FROM = 16;

function fitByWidth(widthOf: (codePoint: number) => number): Fit {
  return (text, at, room) => {
    let end = at;
    let written = 0;
    while (end < text.length) {
      const codePoint = text.codePointAt(end) as number;
      const width = widthOf(codePoint);
      if (written + width > room) break;
      written += width;
      end += codePoint > 0xffff ? 2 : 1;
    }
    return { read: end - at, written };
  };
}

function fitUtf8(maxBytes: number): Fit {
  const fitFew = fitByWidth((codePoint) =>
    codePoint < 0x80 ? 1 : codePoint < 0x800 ? 2 : codePoint < 0x10000 ? 3 : 4,
  );
  const encoder = utf8Encoder();
  const scratch = new Uint8Array(Math.min(maxBytes, DEFAULT_CHUNK_SIZE));
  // No more units than bytes can fit. If the slice cuts a pair, its half comes last and is too wide as well.
  const fitOnce: Fit = (text, at, room) =>
    encoder.encodeInto(text.slice(at, at + room), room < scratch.length ? scratch.subarray(0, room) : scratch);
  return (text, at, room) => {
    if (Math.min(room, text.length - at) < ENCODER_FROM) return fitFew(text, at, room);
    if (room <= scratch.length) return fitOnce(text, at, room);
    let read = 0;
    let written = 0;
    for (;;) {
      const step = fitOnce(text, at + read, Math.min(room - written, scratch.length));
      if (step.read === 0) return { read, written };
      read += step.read;
      written += step.written;
    }
  };
}

function fitOf({ encoding, encode, maxBytes }: PieceRules): Fit {
  if (encode) {
    const widths = new Map<number, number>();
    return fitByWidth((codePoint) => {
      let width = widths.get(codePoint);
      if (width === undefined) widths.set(codePoint, (width = encode(String.fromCodePoint(codePoint)).length));
      if (typeof width !== 'number') throw new TypeError(`${SPLITTER}: encode must return bytes`);
      return width;
    });
  }
  if (encoding === 'utf-8') return fitUtf8(maxBytes);
  if (isLegacyMultiByte(encoding)) {
    throw new TypeError(
      `${SPLITTER}: strings in ${encoding} need the encode option, such as (text) => iconv.encode(text, '${encoding}')`,
    );
  }
  const unitWidth = encoding.startsWith('utf-16') ? 2 : 1;
  return fitByWidth((codePoint) => (codePoint > 0xffff ? 2 : 1) * unitWidth);
}

export function stringPieces(rules: PieceRules): Codec<string, string> {
  const { maxBytes, findCut } = rules;
  const fit = fitOf(rules);
  const joiner = new SurrogateJoiner();
  const partial = new TextBuilder();
  let partialBytes = 0;
  let emittedBytes = 0;

  function* cut(text: string): Generator<string, void> {
    for (let at = 0; at < text.length;) {
      const { read, written } = fit(text, at, maxBytes - partialBytes);
      const fitting = text.slice(at, (at += read));
      let size = partialBytes + written;
      // A full piece is known at once, unless the next code point may belong to its last grapheme.
      if (at === text.length && (findCut || size < maxBytes)) {
        partial.push(fitting);
        partialBytes = size;
        return;
      }
      let piece = partial.takeAll(fitting);
      partialBytes = 0;
      if (findCut) {
        // What follows the cut is read again, so the text must hold all of the piece.
        if (piece.length > read) [text, at] = [piece + text.slice(at), piece.length];
        const start = at - piece.length;
        const boundary = findCut(text.slice(start, at + 2), piece.length);
        size -= fit(piece, boundary, maxBytes).written;
        piece = piece.slice(0, boundary);
        at = start + boundary;
      }
      if (piece === '') throw tooWide(rules, emittedBytes);
      emittedBytes += size;
      yield piece;
    }
  }

  return {
    push: (chunk) => cut(joiner.push(chunk)),
    *finish() {
      yield* cut(joiner.waiting);
      if (partial.length > 0) yield partial.takeAll();
    },
  };
}
