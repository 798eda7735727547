import { ByteStreamError } from '../bytes/error.js';

export const SPLITTER = 'splitByEncodedLength';

export interface PieceRules {
  maxBytes: number;
  encoding: string;
  graphemes: boolean;
  fatal: boolean;
  encode: ((text: string) => { length: number }) | undefined;
}

/** For a character that no piece can hold. */
export function tooWide({ maxBytes, graphemes }: PieceRules, offset: number): ByteStreamError {
  const remedy = graphemes ? ". Raise it, or use boundary: 'codePoint'" : '';
  const message = `one ${graphemes ? 'grapheme' : 'character'} takes more than maxBytes (${maxBytes})${remedy}`;
  return new ByteStreamError('LIMIT', SPLITTER, message, { offset, limit: maxBytes });
}
