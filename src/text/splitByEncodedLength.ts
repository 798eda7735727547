import type { OperatorFunction } from 'rxjs';
import { acceptBytesOrText } from '../bytes/accept.js';
import type { ByteChunk } from '../bytes/bytes.js';
import { checkChoice, checkCount, checkFunction } from '../bytes/options.js';
import type { Codec } from '../pacing/codec.js';
import { drive } from '../pacing/driver.js';
import { graphemeStart, wordStart } from './pieces/boundaries.js';
import { BytePieces } from './pieces/bytePieces.js';
import { bytesOrText } from './bytesOrText.js';
import { characterLengthOf } from './decoding/characters.js';
import { encodingName } from './decoding/encodings.js';
import { type PieceRules, SPLITTER } from './pieces/pieceRules.js';
import { stringPieces } from './pieces/stringPieces.js';

export interface SplitByEncodedLengthOptions {
  /** Default `'utf-8'`. In bytes, a byte order mark overrides it, and is kept. */
  encoding?: string;
  /**
   * `'grapheme'` also keeps accents, flags and joined emoji whole. `'word'` cuts after white space where it can, else
   * between graphemes. Default `'codePoint'`.
   */
  boundary?: 'codePoint' | 'grapheme' | 'word';
  /** For strings: encodes one character. Needed for legacy multi-byte encodings, and makes any other possible. */
  encode?: (text: string) => { length: number };
  /** For bytes: false passes bytes that are not valid in the encoding. Default true. */
  fatal?: boolean;
  /** For bytes: false lets `encoding` stand whatever the first bytes. Default true. */
  bom?: boolean;
}

const CUTS = { codePoint: undefined, grapheme: graphemeStart, word: wordStart };

/**
 * Cuts bytes or strings into the longest pieces of at most `maxBytes` encoded bytes that cut no character.
 *
 * ```text
 * --aé--€😀-----|
 * ------(aé€😀)-|   three pieces at splitByEncodedLength(4)
 * ```
 *
 * @example
 * of('aé€😀').pipe(splitByEncodedLength(4)); // 'aé', '€', '😀'
 */
export function splitByEncodedLength<T extends ByteChunk | string>(
  maxBytes: number,
  options: SplitByEncodedLengthOptions = {},
): OperatorFunction<T, T extends string ? string : Uint8Array> {
  const { boundary = 'codePoint', encode, fatal = true, bom = true } = options;
  checkCount(SPLITTER, 'maxBytes', maxBytes, 1);
  const findCut = CUTS[checkChoice(SPLITTER, 'boundary', boundary, ['codePoint', 'grapheme', 'word'])];
  if (encode !== undefined) checkFunction(SPLITTER, 'encode', encode);
  const rules = { maxBytes, encoding: '', findCut, fatal, bom, encode };

  const rulesOfBytes = (): PieceRules => {
    const encoding = encodingName(SPLITTER, options.encoding);
    if (!characterLengthOf(encoding)) throw new RangeError(`${SPLITTER}: ${encoding} keeps state, so it cannot be cut`);
    return { ...rules, encoding };
  };
  // With `encode`, strings may be in an encoding that nothing here knows.
  const rulesOfText = encode ? rules : rulesOfBytes();

  const createCodec = (): Codec<Uint8Array | string, Uint8Array | string> =>
    bytesOrText<Uint8Array | string>(
      SPLITTER,
      () => new BytePieces(rulesOfBytes()),
      () => stringPieces(rulesOfText),
    );
  return drive(SPLITTER, acceptBytesOrText, createCodec) as OperatorFunction<T, T extends string ? string : Uint8Array>;
}
