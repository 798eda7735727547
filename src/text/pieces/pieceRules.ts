import { ByteStreamError } from '../../bytes/error.js';
import type { FindCut } from './boundaries.js';

export const SPLITTER = 'splitByEncodedLength';

export interface PieceRules {
  maxBytes: number;
  encoding: string;
  /** Set unless a piece may end after any code point. */
  findCut: FindCut | undefined;
  fatal: boolean;
  bom: boolean;
  encode: ((text: string) => { length: number }) | undefined;
}

/** For a character that no piece can hold. */
export function tooWide({ maxBytes, findCut }: PieceRules, offset: number): ByteStreamError {
  const remedy = findCut ? ". Raise it, or use boundary: 'codePoint'" : '';
  const message = `one ${findCut ? 'grapheme' : 'character'} takes more than maxBytes (${maxBytes})${remedy}`;
  return new ByteStreamError('LIMIT', SPLITTER, message, { offset, limit: maxBytes });
}
