let segmenter: Intl.Segmenter | undefined;

/** The last grapheme boundary at or before `index`. The text starts at one, and holds the code point at `index`. */
export function graphemeStart(text: string, index: number): number {
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'grapheme' });
  return segmenter.segment(text).containing(index)?.index ?? index;
}
