import { of } from 'rxjs';
import { fromBytes, splitByEncodedLength } from 'rxjs-bytes';
import { describe, expect, it } from 'vitest';
import { bytes, record, seeded } from '../support/streams.js';

/** Each is one grapheme, whichever of the others is next to it. */
const GRAPHEMES = ['a', ' ', 'é', 'e\u0301', '\r\n', '日', '😀', '𝒳', '👍🏽', '🇩🇪', '❤️', '👩‍👩‍👧', 'a\u{e0100}'];

/** Fills each piece with whole graphemes, and for words goes back to the last white space. */
function expectedPieces(graphemes, maxBytes, boundary) {
  const pieces = [];
  for (let rest = graphemes; rest.length > 0;) {
    let count = rest.findLastIndex((_, i) => bytes(rest.slice(0, i + 1).join('')).length <= maxBytes) + 1;
    if (boundary === 'word' && count < rest.length)
      count = rest.slice(0, count).findLastIndex((grapheme) => grapheme.trim() === '') + 1 || count;
    pieces.push(rest.slice(0, count).join(''));
    rest = rest.slice(count);
  }
  return pieces;
}

function expectPieces(text, maxBytes, boundary, pieces) {
  const split = splitByEncodedLength(maxBytes, { boundary });
  const [strings, chunks] = [record(of(text).pipe(split)), record(fromBytes(text, { chunkSize: 3 }).pipe(split))];
  expect([strings.values, strings.ending]).toEqual([pieces, 'complete']);
  expect([chunks.texts, chunks.ending]).toEqual([pieces, 'complete']);
}

describe.each(['grapheme', 'word'])('splitByEncodedLength at a %s', (boundary) => {
  it.each([
    ['abcd😀', 4, ['abcd', '😀']],
    ['😀😀😀', 8, ['😀😀', '😀']],
    ['🇩🇪🇫🇷', 8, ['🇩🇪', '🇫🇷']],
    ['ab👍🏽', 8, ['ab', '👍🏽']],
    ['ab 😀', 4, ['ab ', '😀']],
  ])('cuts %s at %i', (text, maxBytes, pieces) => expectPieces(text, maxBytes, boundary, pieces));

  it('gives the longest pieces of any mix of graphemes', () => {
    const random = seeded(1);
    for (let round = 0; round < 100; round++) {
      const graphemes = Array.from({ length: 20 }, () => GRAPHEMES[random(GRAPHEMES.length)]);
      const maxBytes = 18 + random(20);
      expectPieces(graphemes.join(''), maxBytes, boundary, expectedPieces(graphemes, maxBytes, boundary));
    }
  });
});

it('splitByEncodedLength starts a word at an emoji', () => expectPieces('a 😀bc', 7, 'word', ['a ', '😀bc']));
