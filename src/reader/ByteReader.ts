import { defer, finalize, from, type Observable, switchMap } from 'rxjs';
import { indexOfByte } from '#platform';
import { type ByteMatch, bytePredicate, countWhile } from '../bytes/byteClass.js';
import { type ByteChunk, bytesArgument } from '../bytes/bytes.js';
import { dataView } from '../bytes/dataView.js';
import { ByteStreamError, quote } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { type Delimiter, delimiterBytes, Matcher } from '../bytes/matcher.js';
import { checkChoice, checkCount, checkFunction, checkLimit, checkTimeout } from '../bytes/options.js';
import type { Stage } from '../pacing/outlet.js';
import { bufferLimit, type BufferOptions, checkSource } from '../pacing/sinkOptions.js';
import { ReadBuffer, READER } from './readBuffer.js';
import { endedEarly, remainder } from './remainder.js';
import { Turns } from './turns.js';

export interface ByteReaderOptions extends BufferOptions {
  /** The most that one read may gather. Default 64 MiB. */
  maxReadBytes?: number;
  /** How many milliseconds of silence a read waits through before it fails with `TIMEOUT`. Default: for ever. */
  timeout?: number;
}

export type ByteOrder = 'be' | 'le';

const BYTE_ORDERS: readonly ByteOrder[] = ['be', 'le'];

/** The key under which `readWith` tells its reader which stage it belongs to. */
export const STAGE = Symbol();

export function readerSettings(operator: string, options: ByteReaderOptions): Required<ByteReaderOptions> {
  return {
    maxBufferBytes: bufferLimit(operator, options),
    maxReadBytes: checkLimit(operator, 'maxReadBytes', options.maxReadBytes ?? DEFAULT_MAX_FRAME_BYTES),
    timeout: checkTimeout(operator, options.timeout ?? Infinity),
  };
}

/**
 * Pulls bytes from an Observable, for protocols that change shape as they go.
 *
 * It subscribes at once, and pauses the source while nobody reads. Reads are answered in the order of the calls.
 * A failed read consumes nothing.
 *
 * @example
 * const reader = new ByteReader(fromInputStream(socket));
 * const name = await reader.readUntil(0);
 * const body = await reader.readFully(await reader.readUint32());
 */
export class ByteReader {
  /** Set here because bundlers rename classes. */
  static readonly name: string = 'ByteReader';
  readonly #settings: Required<ByteReaderOptions>;
  readonly #buffer: ReadBuffer;
  readonly #turns = new Turns();
  /** The method that has handed the bytes to someone else. */
  #lentTo: 'within' | 'rest' | undefined;
  #lastSearch: { delimiter: Delimiter; matcher: Matcher } | undefined;

  constructor(source: Observable<ByteChunk>, options: ByteReaderOptions = {}) {
    checkSource(READER, source);
    this.#settings = readerSettings(READER, options);
    this.#buffer = new ReadBuffer(this.#settings.maxBufferBytes, (options as { [STAGE]?: Stage })[STAGE]);
    this.#buffer.connect(source);
  }

  /** How many bytes have been consumed. */
  get position(): number {
    return this.#buffer.position;
  }

  /** How many bytes can be read without waiting. Zero is not the end: see `atEnd`. */
  get available(): number {
    return this.#buffer.available;
  }

  /** From one to `max` bytes, as soon as there are any; `null` at the end. */
  read(max = Infinity): Promise<Uint8Array | null> {
    checkLimit(READER, 'max', max, 1);
    const { queue } = this.#buffer;
    const take = (): Uint8Array => this.#buffer.take(Math.min(max, queue.contiguous));
    if (this.#isReady(1)) return Promise.resolve(take());
    return this.#inTurn(async () => ((await this.#fill(1)) ? take() : null));
  }

  /** Exactly `count` bytes. */
  readFully(count: number): Promise<Uint8Array> {
    checkCount(READER, 'count', count);
    if (this.#isReady(count)) return Promise.resolve(this.#buffer.take(count));
    return this.#readAs(count, (bytes) => bytes);
  }

  /** The next `count` bytes, or fewer at the end, without consuming them. */
  peek(count: number): Promise<Uint8Array> {
    checkCount(READER, 'count', count);
    const { queue } = this.#buffer;
    if (this.#isReady(count)) return Promise.resolve(queue.peek(count));
    return this.#inTurn(async () => {
      this.#checkSize(count);
      await this.#fill(count);
      return queue.peek(Math.min(count, queue.length));
    });
  }

  /** The bytes before the delimiter, which is consumed and left out. */
  readUntil(delimiter: Delimiter): Promise<Uint8Array> {
    const matcher = this.#matcherFor(delimiter);
    const { length } = matcher.delimiter;
    if (this.#isReady(1)) {
      const { bytes, position } = this.#buffer.front;
      const start = this.position - position;
      matcher.matched = 0;
      const end = matcher.find(bytes, start);
      if (this.#isReady(end - start)) {
        this.#buffer.skip(end - start);
        return Promise.resolve(bytes.subarray(start, end - length));
      }
    }
    return this.#inTurn(async () => {
      matcher.matched = 0;
      const end = await this.#scan((bytes) => matcher.find(bytes, 0), length);
      if (end < 0) throw endedEarly(this.#buffer, `the delimiter ${quote(matcher.delimiter)}`);
      return this.#buffer.take(end).subarray(0, end - length);
    });
  }

  /** The bytes up to the first that does not match, or up to the end. */
  readWhile(match: ByteMatch): Promise<Uint8Array> {
    const test = bytePredicate(READER, match);
    return this.#inTurn(async () => {
      const end = await this.#scan((bytes) => {
        const count = countWhile(bytes, test);
        return count < bytes.length ? count : -1;
      }, 0);
      return this.#buffer.take(end < 0 ? this.#buffer.queue.length : end);
    });
  }

  readUint8(): Promise<number> {
    return this.#readNumber(1, 'be', (data, at) => data.getUint8(at));
  }

  readInt8(): Promise<number> {
    return this.#readNumber(1, 'be', (data, at) => data.getInt8(at));
  }

  readUint16(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(2, order, (data, at, little) => data.getUint16(at, little));
  }

  readInt16(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(2, order, (data, at, little) => data.getInt16(at, little));
  }

  readUint32(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(4, order, (data, at, little) => data.getUint32(at, little));
  }

  readInt32(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(4, order, (data, at, little) => data.getInt32(at, little));
  }

  readBigUint64(order: ByteOrder = 'be'): Promise<bigint> {
    return this.#readNumber(8, order, (data, at, little) => data.getBigUint64(at, little));
  }

  readBigInt64(order: ByteOrder = 'be'): Promise<bigint> {
    return this.#readNumber(8, order, (data, at, little) => data.getBigInt64(at, little));
  }

  readFloat32(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(4, order, (data, at, little) => data.getFloat32(at, little));
  }

  readFloat64(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(8, order, (data, at, little) => data.getFloat64(at, little));
  }

  /** Drops exactly `count` bytes. More than `maxReadBytes` are dropped as they come, and stay dropped on a failure. */
  skip(count: number): Promise<void> {
    checkCount(READER, 'count', count);
    if (this.#isReady(count)) return Promise.resolve(void this.#buffer.skip(count));
    return this.#inTurn(() => this.#skip(count));
  }

  /** Skips to the next position that is a multiple of `size`, unless it is at one. */
  alignTo(size: number): Promise<void> {
    checkCount(READER, 'size', size, 1);
    return this.#inTurn(() => this.#skip((((size - this.position) % size) + size) % size));
  }

  /** Waits for a byte or for the end, and says which came. A lull is not the end. */
  atEnd(): Promise<boolean> {
    if (this.#isReady(1)) return Promise.resolve(false);
    return this.#inTurn(async () => !(await this.#fill(1)));
  }

  /** Hands `parse` a reader of the next `count` bytes, and skips what it leaves, also when it throws. */
  within<T>(count: number, parse: (reader: ByteReader) => T | PromiseLike<T>): Promise<T> {
    checkCount(READER, 'count', count);
    checkFunction(READER, 'parse', parse);
    return new Promise<T>((resolve, reject) => {
      this.#inTurn(async () => {
        // Reads that were called along with this one queue up before the bytes are lent.
        await Promise.resolve();
        const end = this.position + count;
        const part = new ByteReader(remainder(this.#buffer, end), this.#settings);
        this.#lentTo = 'within';
        // A throw is reported at once, though the bytes to skip may be slow to come.
        const result = await (async () => ({ value: await parse(part) }))().catch(reject);
        this.#lentTo = undefined;
        part.close();
        await this.#discardTo(end);
        return result;
      }).then((result) => result && resolve(result.value), reject);
    });
  }

  /** Puts bytes back in front of the stream. `position` goes back by their number. */
  unread(bytes: Uint8Array): void {
    const copy = bytesArgument(READER, 'bytes', bytes).slice();
    this.#checkIdle('unread');
    this.#buffer.unread(copy);
  }

  /** Remembers this place, for as long as at most `limit` more bytes are read. */
  mark(limit = this.#settings.maxReadBytes): void {
    checkLimit(READER, 'limit', limit);
    this.#checkIdle('mark');
    this.#buffer.mark(limit);
  }

  /** Goes back to the mark, which stays. */
  reset(): void {
    this.#checkIdle('reset');
    this.#buffer.reset();
  }

  /** All that has not been read, for one subscriber. When that subscription ends, the reader closes. */
  rest(): Observable<Uint8Array> {
    return defer(() => {
      this.#checkUsable();
      const bytes$ = remainder(this.#buffer, Infinity);
      const afterReads$ = this.#turns.idle
        ? bytes$
        : from(this.#turns.run(() => Promise.resolve())).pipe(switchMap(() => bytes$));
      this.#lentTo = 'rest';
      return afterReads$.pipe(finalize(() => this.close()));
    });
  }

  /** Unsubscribes from the source. Waiting and later reads fail with `CLOSED`. */
  close(): void {
    this.#buffer.close();
  }

  #checkUsable(): void {
    if (this.#lentTo === 'within' && !this.#buffer.closed) {
      throw new TypeError(`${READER}: inside within(), read from the reader that the callback gets`);
    }
    if (!this.#buffer.closed && !this.#lentTo) return;
    const message = this.#lentTo === 'rest' ? 'rest() has taken the remaining bytes' : 'the reader is closed';
    throw new ByteStreamError('CLOSED', READER, message, { offset: this.position });
  }

  #checkIdle(method: string): void {
    this.#checkUsable();
    if (!this.#turns.idle)
      throw new TypeError(`${READER}: await the reads that are under way before calling ${method}()`);
  }

  #checkSize(count: number): void {
    const limit = this.#settings.maxReadBytes;
    if (count <= limit) return;
    const offset = this.position;
    throw new ByteStreamError('LIMIT', READER, `the read at offset ${offset} needs more than maxReadBytes (${limit})`, {
      offset,
      limit,
    });
  }

  #inTurn<T>(task: () => Promise<T>): Promise<T> {
    try {
      this.#checkUsable();
    } catch (error) {
      return Promise.reject(error);
    }
    return this.#turns.run(task);
  }

  /** Whether a read of `count` bytes can be answered at once, which costs a fraction of taking a turn. */
  #isReady(count: number): boolean {
    const fits = count > 0 && count <= this.#buffer.queue.length && count <= this.#settings.maxReadBytes;
    return fits && this.#turns.idle && !this.#lentTo;
  }

  /** Preparing a delimiter costs more than finding it, so the last is kept. Not an array, whose bytes may change. */
  #matcherFor(delimiter: Delimiter): Matcher {
    if (this.#lastSearch && this.#lastSearch.delimiter === delimiter) return this.#lastSearch.matcher;
    const matcher = new Matcher(delimiterBytes(READER, 'the delimiter', delimiter), indexOfByte);
    if (typeof delimiter !== 'object') this.#lastSearch = { delimiter, matcher };
    return matcher;
  }

  #readAs<T>(count: number, convert: (bytes: Uint8Array) => T): Promise<T> {
    return this.#inTurn(async () => {
      this.#checkSize(count);
      await this.#require(count);
      return convert(this.#buffer.take(count));
    });
  }

  #readNumber<T>(size: number, order: ByteOrder, get: (data: DataView, at: number, little: boolean) => T): Promise<T> {
    const little = checkChoice(READER, 'the byte order', order, BYTE_ORDERS) === 'le';
    if (!this.#isReady(size)) return this.#readAs(size, (bytes) => get(dataView(bytes), 0, little));
    const { bytes, data, position } = this.#buffer.front;
    const at = this.position - position;
    if (at + size > bytes.length) return Promise.resolve(get(dataView(this.#buffer.take(size)), 0, little));
    this.#buffer.skip(size);
    return Promise.resolve(get(data, at, little));
  }

  async #skip(count: number): Promise<void> {
    if (count <= this.#settings.maxReadBytes) await this.#require(count);
    await this.#discardTo(this.position + count);
  }

  async #discardTo(end: number): Promise<void> {
    while (this.position < end) {
      if (!(await this.#fill(1))) throw endedEarly(this.#buffer, `offset ${end}`);
      this.#buffer.skip(end - this.position);
    }
  }

  /** Shows `find` each byte once. Gives the length up to its hit, of which `uncounted` are no part of the result, or -1. */
  async #scan(find: (bytes: Uint8Array) => number, uncounted: number): Promise<number> {
    let scanned = 0;
    while (await this.#fill(scanned + 1)) {
      for (const bytes of this.#buffer.queue.viewsFrom(scanned)) {
        const hit = find(bytes);
        scanned += hit < 0 ? bytes.length : hit;
        this.#checkSize(scanned - uncounted);
        if (hit >= 0) return scanned;
      }
    }
    return -1;
  }

  async #require(count: number): Promise<void> {
    if (!(await this.#fill(count)))
      throw endedEarly(this.#buffer, `the ${count} bytes wanted from offset ${this.position}`);
  }

  #fill(count: number): Promise<boolean> {
    return this.#buffer.fill(count, this.#settings.timeout);
  }
}
