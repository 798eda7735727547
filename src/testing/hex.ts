/**
 * Bytes written as hex digits, with any white space between them.
 *
 * @example
 * hex('1f 8b 08'); // Uint8Array [31, 139, 8]
 */
export function hex(digits: string): Uint8Array {
  const packed = digits.replace(/\s/g, '');
  if (!/^[0-9a-f]*$/i.test(packed) || packed.length % 2 > 0)
    throw new RangeError(`hex: "${digits}" is not pairs of hex digits`);
  return Uint8Array.from(packed.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}
