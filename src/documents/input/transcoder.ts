import { asciiLength, utf8Length } from '#platform';
import { EMPTY, utf8 } from '../../bytes/bytes.js';
import { BAD_MARK, markingDecoder, type MarkingDecoder } from '../../text/decoding/markingDecoders.js';

/** No valid UTF-8 has this byte. */
const NEVER_UTF8 = 0xc0;

/**
 * Turns an encoding in which ASCII bytes may be parts of other characters into UTF-8, and maps positions back.
 * Bad bytes become bad UTF-8. So, as in a UTF-8 document, they fail only the item, field or section that holds them.
 */
export class Transcoder {
  readonly #decoder: MarkingDecoder;
  readonly #asciiIsItself: boolean;
  /** Whether the decoder is surely between characters, so that ASCII input can bypass it. */
  #afterAscii = true;
  /** Empty if the last input was passed on as it was. */
  #output = EMPTY;
  /** How far the output has been counted, in bytes and in UTF-16 units. Faults come in order, so it is counted once. */
  #counted = 0;
  #units = 0;

  constructor(encoding: string) {
    this.#decoder = markingDecoder(encoding);
    this.#asciiIsItself = !/^(utf|iso)/.test(encoding);
  }

  convert(input: Uint8Array): Uint8Array {
    this.#output = EMPTY;
    this.#counted = this.#units = 0;
    const isAscii = this.#asciiIsItself && asciiLength(input) === input.length;
    if (isAscii && this.#afterAscii) return input;
    // A single ASCII byte may be the second of a four-byte GB18030 character.
    this.#afterAscii = isAscii && input.length > 1;
    const { text, isValid } = this.#decoder.decode(input);
    const output = (this.#output = utf8(text));
    if (isValid) return output;
    let at = 0;
    for (const valid of text.split(BAD_MARK).slice(0, -1)) {
      at += utf8Length(valid);
      // The mark was written as the three bytes of U+FFFD.
      output[at] = NEVER_UTF8;
      at += 3;
    }
    return output;
  }

  /** Where in the last input an index of the last output lies. */
  positionOf(index: number): number {
    if (this.#output === EMPTY) return index;
    for (; this.#counted < index; this.#counted++) {
      const byte = this.#output[this.#counted];
      const startsCharacter = byte >> 6 !== 2;
      if (startsCharacter) this.#units += byte < 0xf0 ? 1 : 2;
    }
    return this.#decoder.positionOf(this.#units - (this.#counted - index));
  }
}
