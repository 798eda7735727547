import type { Codec } from '../pacing/codec.js';

/** Lets the first value decide between a codec of bytes and one of strings. */
export function bytesOrText<Out>(
  operator: string,
  ofBytes: () => Codec<Uint8Array, Out>,
  ofText: () => Codec<string, Out>,
): Codec<Uint8Array | string, Out> {
  let codec: Codec<Uint8Array | string, Out> | undefined;
  let isText = false;
  return {
    push(chunk, offset) {
      if (!codec) {
        isText = typeof chunk === 'string';
        codec = isText ? ofText() : ofBytes();
      }
      if (isText === (typeof chunk === 'string')) return codec.push(chunk, offset);
      throw new TypeError(`${operator}: the stream mixes strings and bytes. Pass the strings through encodeText()`);
    },
    finish: (offset) => codec?.finish?.(offset),
  };
}
