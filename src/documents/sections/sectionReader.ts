import { EMPTY } from '../../bytes/bytes.js';
import type { Codec, DONE, Output } from '../../pacing/codec.js';
import { DocumentInput } from '../input/documentInput.js';
import { KeyFinder } from '../json/keyFinder.js';
import { Section, type SectionListener } from './section.js';
import type { SectionFinder } from './sectionFinder.js';
import type { Target } from '../selection/selector.js';
import { ElementFinder } from '../xml/elementFinder.js';
import { MarkerFinder } from '../xml/markerFinder.js';

type CreateFinder = (input: DocumentInput, section: Section) => SectionFinder;

function finderFor(target: Target, input: DocumentInput, section: Section): SectionFinder {
  if (target.syntax === 'xml') return new ElementFinder(target, input, section);
  return target.syntax === 'json' ? new KeyFinder(target, input, section) : new MarkerFinder(target, section);
}

/** Reads a document a piece at a time, and tells a listener of its sections. */
export class SectionReader {
  readonly input: DocumentInput;
  readonly section: Section;
  readonly finder: SectionFinder;
  /** Bytes that may start the end marker reach the decoder with a later piece, so it needs this much more room. */
  readonly #withheld: number;

  constructor(operator: string, target: Target, listener: SectionListener, createFinder?: CreateFinder) {
    const byMarkers = 'start' in target;
    this.#withheld = byMarkers ? target.end.length : 0;
    this.input = new DocumentInput(operator, target);
    this.section = new Section(this.input, listener, {
      strict: target.strict,
      urls: true,
      everyLine: byMarkers && target.isPem,
      controls: target.syntax !== 'json',
    });
    this.finder = createFinder?.(this.input, this.section) ?? finderFor(target, this.input, this.section);
  }

  /** Reads one piece, stopping early once `done` is true. Returns false when it needs more input. */
  step(done: () => boolean): boolean {
    const bytes = this.input.next();
    if (!bytes) return false;
    const { section, finder } = this;
    section.text.reserve(bytes.length + this.#withheld);
    try {
      for (let at = 0; at < bytes.length && !done();) at = finder.scan(bytes, at);
    } finally {
      section.flush();
    }
    return true;
  }

  /** Hands on the digits that were waiting for more input. */
  flush(): void {
    if (this.section.active) this.section.text.flush();
    this.section.flush();
  }

  /** Throws unless the input may end here. */
  checkEnd(isMissing: boolean): void {
    const { input, finder } = this;
    if (this.section.inside) throw input.error('TRUNCATED', `the input ended inside the section, before ${finder.end}`);
    if (finder.cut) throw input.error('TRUNCATED', 'the input ended inside the document, so sections may be missing');
    if (isMissing) throw input.error('NOT_FOUND', `the input has no ${finder.start}`);
  }
}

/** Emits what the reader's listener puts in `output`. `afterChunk` may end the stream, or throw. */
export function sectionCodec(
  reader: SectionReader,
  output: Uint8Array[],
  done: () => boolean,
  afterChunk: (isLast: boolean) => typeof DONE | void,
): Codec<Uint8Array, Uint8Array> {
  function* push(chunk: Uint8Array): Output<Uint8Array> {
    if (!done()) reader.input.push(chunk);
    for (let more = true; more && !done();) {
      try {
        more = reader.step(done);
        if (!more && chunk === EMPTY) reader.flush();
      } finally {
        while (output.length > 0) yield output.shift() as Uint8Array;
      }
    }
    return afterChunk(chunk === EMPTY);
  }
  return { push, finish: () => push(EMPTY) };
}
