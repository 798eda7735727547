import { EMPTY as NOTHING, type Observable, type Subscriber } from 'rxjs';
import { acceptBytes } from '../../bytes/accept.js';
import { EMPTY } from '../../bytes/bytes.js';
import { anyValues } from '../../pacing/anyValues.js';
import { Intake } from '../../pacing/intake.js';
import { Outlet } from '../../pacing/outlet.js';
import { withoutProducer } from '../../pacing/producer.js';
import type { Ending, PartBytes } from './partBytes.js';
import { type Part, PartReader, type PartSettings } from './partReader.js';

export interface Schedule<T> extends PartSettings {
  operator: string;
  required: boolean;
  completeAtEnd: boolean;
  maxBufferBytes: number | undefined;
  resultOf(part: Part, bytes$: Observable<Uint8Array>): Observable<T>;
}

/**
 * Runs the function on one part after another, and reads the document only as far as someone waits for it.
 * `concatMapPaced` cannot do that: it holds the very source that must feed the inner.
 */
export class PartScheduler<T> {
  readonly #schedule: Schedule<T>;
  readonly #reader: PartReader;
  readonly #outlet: Outlet<T>;
  readonly #intake: Intake<Uint8Array>;
  /** The part whose result has not ended, and the subscription to that result. */
  #current: PartBytes | undefined;
  #result: Intake<T> | undefined;
  /** Each takes effect after all that came before it. */
  #sourceEnding: Ending | undefined;
  #documentEnding: Ending | undefined;
  #running = false;

  constructor(schedule: Schedule<T>, subscriber: Subscriber<T>) {
    this.#schedule = schedule;
    this.#reader = new PartReader(schedule.operator, schedule);
    this.#outlet = new Outlet(subscriber);
    this.#intake = new Intake({
      operator: schedule.operator,
      accept: acceptBytes,
      maxBufferBytes: schedule.maxBufferBytes,
      stage: this.#outlet,
      next: (chunk) => chunk.length > 0 && this.#receive(chunk),
      complete: () => this.#receive(EMPTY, 'complete'),
      error: (error) => this.#receive(undefined, { error }),
      overflow: this.#fail,
    });
    this.#outlet.onResume = () => {
      this.#result?.resume();
      this.#advance();
    };
    subscriber.add(() => {
      this.#intake.close();
      this.#endPart();
    });
  }

  connect(source: Observable<unknown>): void {
    this.#intake.connect(source);
  }

  #receive(chunk: Uint8Array | undefined, ending?: Ending): void {
    if (chunk) this.#reader.sections.input.push(chunk);
    this.#sourceEnding = ending;
    this.#advance();
  }

  readonly #advance = (): void => {
    if (this.#running) return;
    this.#running = true;
    this.#intake.pause();
    let wantsInput = false;
    try {
      // This stage alone paces the source: a sink of one part must not hold it past that part.
      wantsInput = withoutProducer(this.#run);
    } catch (error) {
      this.#fail(error);
    }
    this.#running = false;
    if (wantsInput) this.#intake.resume();
  };

  /** Goes on until someone must be waited for. Returns true if that is the source. */
  readonly #run = (): boolean => {
    const outlet = this.#outlet;
    // A consumer that has stalled must still hear of a source error that no output is before.
    while (typeof this.#sourceEnding === 'object' && !this.#documentEnding) this.#read();
    while (!outlet.closed) {
      const current = this.#current;
      const ending = this.#documentEnding;
      if (current) {
        const wantsBytes = current.deliver();
        if (this.#current !== current) continue;
        if (!wantsBytes) return false;
        if (!this.#read()) return true;
      } else if (ending && !this.#reader.hasReadyPart) {
        if (ending === 'complete') outlet.complete();
        else outlet.error(ending.error);
      } else if (outlet.held) {
        return false;
      } else if (this.#reader.hasReadyPart) {
        this.#startPart(this.#reader.take());
      } else if (!this.#read()) {
        return true;
      }
    }
    return false;
  };

  /** Reads a piece of the document, or its end. Returns false if neither has come. */
  #read(): boolean {
    const { sections } = this.#reader;
    const ending = this.#sourceEnding;
    try {
      const more = sections.step(this.#isDone);
      if (!this.#isDone()) {
        if (more || !ending) return more;
        sections.flush();
        if (ending !== 'complete') throw ending.error;
      }
      sections.checkEnd(this.#schedule.required && this.#reader.count === 0);
      this.#documentEnding = 'complete';
    } catch (error) {
      this.#documentEnding = { error };
      this.#reader.fail(error);
    }
    this.#intake.disconnect();
    return true;
  }

  readonly #isDone = (): boolean => this.#schedule.completeAtEnd && this.#reader.sections.finder.ended;

  #startPart(part: Part): void {
    const outlet = this.#outlet;
    this.#current = part.bytes;
    const result$ = this.#schedule.resultOf(part, part.bytes.observable(this.#advance));
    if (result$ === NOTHING || outlet.closed) return this.#endPart();
    const { accept, sizeOf } = anyValues<T>();
    const result: Intake<T> = (this.#result = new Intake({
      operator: this.#schedule.operator,
      accept,
      sizeOf,
      maxBufferBytes: this.#schedule.maxBufferBytes,
      stage: outlet,
      next(value) {
        outlet.next(value);
        if (outlet.held) result.pause();
      },
      complete: this.#nextPart,
      error: this.#fail,
    }));
    result.connect(result$);
  }

  #endPart(cause?: { error: unknown }): void {
    const part = this.#current;
    const result = this.#result;
    this.#current = this.#result = undefined;
    result?.close();
    part?.skip(cause);
  }

  readonly #nextPart = (): void => {
    this.#endPart();
    this.#advance();
  };

  readonly #fail = (error: unknown): void => {
    this.#intake.disconnect();
    this.#endPart({ error });
    this.#outlet.error(error);
  };
}
