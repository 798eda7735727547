import type { Base64Decoder } from '../base64/base64Decoder.js';
import { EMPTY, slices } from '../bytes/bytes.js';
import { ByteStreamError, type ByteStreamErrorCode } from '../bytes/error.js';
import { DEFAULT_CHUNK_SIZE } from '../bytes/limits.js';
import { delimiterBytes } from '../bytes/matcher.js';
import { DocumentInput } from './documentInput.js';
import { ElementFinder } from './elementFinder.js';
import { MarkerFinder } from './markerFinder.js';
import type { SectionFinder } from './sectionFinder.js';
import { type Fail, SectionText } from './sectionText.js';

export type Marker = string | Uint8Array;

export type Target = { element: string | undefined } | { start: Uint8Array; end: Uint8Array; areText: boolean };

/** Sorts out the three call shapes of `b64Between` and `b64BetweenAll`. */
export function readArguments<Options extends object>(
  operator: string,
  first: Marker | (Options & { element?: string }) | undefined,
  end: Marker | undefined,
  options: Options | undefined,
): [Target, Partial<Options>] {
  if (typeof first === 'string' || ArrayBuffer.isView(first) || end !== undefined) {
    const target = {
      start: delimiterBytes(operator, 'start', first as Marker),
      end: delimiterBytes(operator, 'end', end as Marker),
      areText: typeof first === 'string' && typeof end === 'string',
    };
    return [target, options ?? {}];
  }
  const element: unknown = first?.element;
  if (element !== undefined && typeof element !== 'string')
    throw new TypeError(`${operator}: element must be a string`);
  if (element !== undefined && !/^[^\s<>/"'=&]+$/.test(element)) {
    throw new RangeError(
      `${operator}: element must be an XML name, such as 'Doc' or 'cbc:Doc', with no angle brackets`,
    );
  }
  return [{ element }, first ?? {}];
}

/** Decodes the sections of a document. */
export class SectionReader {
  readonly finder: SectionFinder;
  readonly #operator: string;
  readonly #input: DocumentInput;
  #decoder!: Base64Decoder;
  /** The most bytes of earlier chunks that the finder can hand to the decoder late. */
  readonly #withheld: number;

  constructor(operator: string, target: Target) {
    this.#operator = operator;
    const fail: Fail = (code, message, index, limit) => {
      const offset = this.#input.offsetOf(index);
      throw this.error(code, `at offset ${offset}, ${message}`, offset, limit);
    };
    const createContent = (report: Fail): SectionText => {
      const content = new SectionText(report);
      this.#decoder = content.decoder;
      return content;
    };
    const byElement = 'element' in target;
    this.#input = new DocumentInput(byElement || target.areText);
    this.#withheld = byElement ? 0 : target.end.length;
    this.finder = byElement
      ? new ElementFinder(target.element, createContent(fail), fail)
      : new MarkerFinder(target.start, target.end, createContent, fail);
  }

  /**
   * Yields decoded bytes, which may be none: at least once for each section that ends, and with no bytes of a later
   * section among them. With no chunk, it reads what was waiting for more input.
   */
  *read(chunk?: Uint8Array): Generator<Uint8Array, void> {
    const pieces = !chunk ? [EMPTY] : chunk.length > DEFAULT_CHUNK_SIZE ? slices(chunk, DEFAULT_CHUNK_SIZE) : [chunk];
    for (const piece of pieces) {
      const bytes = this.#input.convert(piece);
      for (let at = 0; at < bytes.length;) {
        this.#decoder.reserve(bytes.length - at + this.#withheld);
        try {
          at = this.finder.scan(bytes, at);
        } catch (error) {
          yield this.#decoder.take();
          throw error;
        }
        yield this.#decoder.take();
      }
    }
  }

  /** Throws unless the input may end here. */
  checkEnd(offset: number, required: boolean): void {
    const { inside, count, start, end } = this.finder;
    if (inside) throw this.error('TRUNCATED', `the input ended inside the section, before ${end}`, offset);
    if (required && count === 0) throw this.error('NOT_FOUND', `the input has no ${start}`, offset);
  }

  error(code: ByteStreamErrorCode, message: string, offset: number, limit?: number): ByteStreamError {
    return new ByteStreamError(code, this.#operator, message + this.#input.hint, { offset, limit });
  }
}
