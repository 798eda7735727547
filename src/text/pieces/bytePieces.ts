import { createDecoder, decodeUtf8, skipValidUtf8, utf8Length } from '#platform';
import { ByteQueue } from '../../bytes/byteQueue.js';
import { EMPTY, join, view } from '../../bytes/bytes.js';
import type { Codec } from '../../pacing/codec.js';
import type { Decoder } from '../../platform/types.js';
import { BomSniffer } from '../decoding/bom.js';
import type { FindCut } from './boundaries.js';
import { type CharacterLength, characterLengthOf, INCOMPLETE, INVALID } from '../decoding/characters.js';
import { invalidText } from '../decoding/encodings.js';
import { type PieceRules, SPLITTER, tooWide } from './pieceRules.js';

export class BytePieces implements Codec<Uint8Array, Uint8Array> {
  readonly #rules: PieceRules;
  #sniffer: BomSniffer | undefined;
  #encoding = '';
  #decoder: Decoder | undefined;
  #characterLength!: CharacterLength;
  /** Whole characters that do not fill a piece yet. */
  readonly #partial = new ByteQueue();
  /** The start of a character that the next chunk completes. */
  #carry = EMPTY;
  #emitted = 0;

  constructor(rules: PieceRules) {
    this.#rules = rules;
    this.#sniffer = new BomSniffer(SPLITTER, rules.encoding, rules.bom);
  }

  /** An empty chunk stands for the end of the input. */
  *push(chunk: Uint8Array): Generator<Uint8Array, void> {
    const ended = chunk.length === 0;
    if (this.#sniffer) {
      const start = this.#sniffer.push(chunk);
      if (!start) return;
      this.#sniffer = undefined;
      this.#encoding = start.encoding;
      this.#characterLength = characterLengthOf(start.encoding) as CharacterLength;
      chunk = start.bytes;
    }
    yield* this.#cut(join(this.#carry, chunk), ended);
  }

  *finish(): Generator<Uint8Array, void> {
    yield* this.push(EMPTY);
    if (this.#partial.length > 0) yield this.#partial.takeAll();
  }

  *#cut(bytes: Uint8Array, ended: boolean): Generator<Uint8Array, void> {
    const { maxBytes, findCut } = this.#rules;
    const partial = this.#partial;
    for (let start = 0; ;) {
      const limit = start + maxBytes - partial.length;
      let end = this.#encoding === 'utf-8' ? skipValidUtf8(bytes, start, limit) : start;
      let next = INCOMPLETE;
      while (end < bytes.length && (next = this.#lengthAt(bytes, end, ended)) > 0 && end + next <= limit) end += next;
      if (end === bytes.length) next = INCOMPLETE;
      const fitting = view(bytes, start, end);
      start = end;

      if (next > 0 || (end === limit && !findCut)) {
        let piece = partial.takeAll(fitting);
        if (findCut) {
          const boundary = this.#cutIn(findCut, piece, bytes.subarray(end, end + next));
          partial.push(piece.subarray(boundary));
          piece = piece.subarray(0, boundary);
        }
        if (piece.length === 0) throw tooWide(this.#rules, this.#emitted);
        this.#emitted += piece.length;
        yield piece;
        continue;
      }
      partial.push(fitting);
      this.#carry = next === INVALID ? EMPTY : bytes.slice(end);
      if (next !== INVALID && !(ended && this.#carry.length > 0)) return;
      const offset = this.#emitted + partial.length;
      if (partial.length > 0) yield partial.takeAll();
      throw invalidText(SPLITTER, this.#encoding, offset, next !== INVALID);
    }
  }

  /** Unless `fatal`, each unit that is no character counts as one. */
  #lengthAt(bytes: Uint8Array, at: number, ended: boolean): number {
    const length = this.#characterLength(bytes, at);
    if (length > 0 || this.#rules.fatal || (length === INCOMPLETE && !ended)) return length;
    return Math.min(this.#encoding.startsWith('utf-16') ? 2 : 1, bytes.length - at);
  }

  /** Where to cut `piece`, given the character that follows it. */
  #cutIn(findCut: FindCut, piece: Uint8Array, following: Uint8Array): number {
    const decoder = (this.#decoder ??= createDecoder(this.#encoding, false));
    const tailOf = (text: string): string => text.slice(findCut(text + decoder.decode(following), text.length));
    const valid = this.#encoding === 'utf-8' ? decodeUtf8(piece) : undefined;
    if (valid !== undefined) return piece.length - utf8Length(tailOf(valid));

    const starts: number[] = [];
    for (let at = 0; at < piece.length; at += this.#lengthAt(piece, at, true)) starts.push(at);
    // A decoder may read several bad bytes as one character, and here each is one.
    const text = this.#rules.fatal
      ? decoder.decode(piece)
      : starts.map((start, i) => decoder.decode(piece.subarray(start, starts[i + 1]))).join('');
    let boundary = piece.length;
    for (let unitsBack = tailOf(text).length; unitsBack > 0 && starts.length > 0;) {
      const start = starts.pop() as number;
      unitsBack -= decoder.decode(piece.subarray(start, boundary)).length;
      boundary = start;
    }
    return boundary;
  }
}
