import { isDigit } from '../../bytes/byteClass.js';

/** The part of a JSON number, such as `-12.5e+3`, that was read last, in the order that they come. */
export const enum NumberPart {
  Nothing,
  Minus,
  /** A first `0`, which no digit may follow. */
  Zero,
  Integer,
  Point,
  Fraction,
  E,
  ExponentSign,
  Exponent,
}

const isInteger = (part: NumberPart): boolean => part === NumberPart.Zero || part === NumberPart.Integer;

export function mayEndNumber(part: NumberPart): boolean {
  return isInteger(part) || part === NumberPart.Fraction || part === NumberPart.Exponent;
}

/** The part that this byte belongs to, or `undefined` if it cannot continue the number. */
export function nextNumberPart(part: NumberPart, byte: number): NumberPart | undefined {
  if (isDigit(byte)) {
    if (part >= NumberPart.E) return NumberPart.Exponent;
    if (part >= NumberPart.Point) return NumberPart.Fraction;
    if (part === NumberPart.Zero) return undefined;
    return part !== NumberPart.Integer && String.fromCharCode(byte) === '0' ? NumberPart.Zero : NumberPart.Integer;
  }
  const token = String.fromCharCode(byte);
  if (token === '-' && part === NumberPart.Nothing) return NumberPart.Minus;
  if (token === '.' && isInteger(part)) return NumberPart.Point;
  if ((token === 'e' || token === 'E') && (isInteger(part) || part === NumberPart.Fraction)) return NumberPart.E;
  if ((token === '-' || token === '+') && part === NumberPart.E) return NumberPart.ExponentSign;
  return undefined;
}
