import type { Readable } from 'node:stream';

/** Makes a stream emit `data` whenever its consumer is not held. The listener itself pauses it. */
export class Flow {
  readonly #stream: Readable;
  readonly #consumer: { readonly held: boolean };
  readonly #onData: (data: unknown) => void;
  #stopped = false;
  #pulling = false;

  constructor(stream: Readable, consumer: { readonly held: boolean }, onData: (data: unknown) => void) {
    this.#stream = stream;
    this.#consumer = consumer;
    this.#onData = onData;
  }

  start(): void {
    this.#stream.on('newListener', this.#onListener);
    this.#stream.on('data', this.#onData);
    this.resume();
  }

  resume(): void {
    if (this.#stopped || this.#consumer.held) return;
    // With anyone's `readable` listener on it, a stream does not flow, and emits `data` only when it is read.
    if (!this.#pulling && this.#stream.listenerCount('readable') > 0) {
      this.#pulling = true;
      this.#stream.on('readable', this.#pull);
    }
    if (this.#pulling) this.#pull();
    else this.#stream.resume();
  }

  stop(): void {
    if (this.#stopped) return;
    this.#stopped = true;
    this.#stream.removeListener('newListener', this.#onListener);
    this.#stream.removeListener('data', this.#onData);
    if (this.#pulling) this.#stream.removeListener('readable', this.#pull);
  }

  readonly #pull = (): void => {
    while (!this.#stopped && !this.#consumer.held && this.#stream.read() !== null);
  };

  readonly #onListener = (event: string | symbol): void => {
    if (event === 'readable' && !this.#pulling) process.nextTick(() => this.resume());
  };
}
