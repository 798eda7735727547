import { defer, finalize, from, type Observable, switchMap } from 'rxjs';
import { indexOfByte } from '#platform';
import { type ByteMatch, bytePredicate, countWhile } from '../bytes/byteClass.js';
import { type ByteChunk, bytesArgument } from '../bytes/bytes.js';
import { ByteStreamError, quote } from '../bytes/error.js';
import { DEFAULT_MAX_FRAME_BYTES } from '../bytes/limits.js';
import { type Delimiter, delimiterBytes, Matcher } from '../bytes/matcher.js';
import { checkChoice, checkCount, checkFunction, checkLimit, checkTimeout } from '../bytes/options.js';
import type { Stage } from '../pacing/intake.js';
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
  readonly #settings: Required<ByteReaderOptions>;
  readonly #buffer: ReadBuffer;
  readonly #turns = new Turns();
  /** The method that has handed the bytes to someone else. */
  #lentTo: 'within' | 'rest' | undefined;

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
    return this.#inTurn(async () =>
      (await this.#fill(1)) ? this.#buffer.take(Math.min(max, queue.contiguous)) : null,
    );
  }

  /** Exactly `count` bytes. */
  readFully(count: number): Promise<Uint8Array> {
    checkCount(READER, 'count', count);
    return this.#readAs(count, (bytes) => bytes);
  }

  /** The next `count` bytes, or fewer at the end, without consuming them. */
  peek(count: number): Promise<Uint8Array> {
    checkCount(READER, 'count', count);
    const { queue } = this.#buffer;
    return this.#inTurn(async () => {
      this.#checkSize(count);
      await this.#fill(count);
      return queue.peek(Math.min(count, queue.length));
    });
  }

  /** The bytes before the delimiter, which is consumed and left out. */
  readUntil(delimiter: Delimiter): Promise<Uint8Array> {
    const matcher = new Matcher(delimiterBytes(READER, 'the delimiter', delimiter), indexOfByte);
    const { length } = matcher.delimiter;
    return this.#inTurn(async () => {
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
    return this.#readAs(1, (bytes) => bytes[0]);
  }

  readInt8(): Promise<number> {
    return this.#readNumber(1, 'be', (data) => data.getInt8(0));
  }

  readUint16(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(2, order, (data, little) => data.getUint16(0, little));
  }

  readInt16(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(2, order, (data, little) => data.getInt16(0, little));
  }

  readUint32(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(4, order, (data, little) => data.getUint32(0, little));
  }

  readInt32(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(4, order, (data, little) => data.getInt32(0, little));
  }

  readBigUint64(order: ByteOrder = 'be'): Promise<bigint> {
    return this.#readNumber(8, order, (data, little) => data.getBigUint64(0, little));
  }

  readBigInt64(order: ByteOrder = 'be'): Promise<bigint> {
    return this.#readNumber(8, order, (data, little) => data.getBigInt64(0, little));
  }

  readFloat32(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(4, order, (data, little) => data.getFloat32(0, little));
  }

  readFloat64(order: ByteOrder = 'be'): Promise<number> {
    return this.#readNumber(8, order, (data, little) => data.getFloat64(0, little));
  }

  /** Drops exactly `count` bytes. More than `maxReadBytes` are dropped as they come, and stay dropped on a failure. */
  skip(count: number): Promise<void> {
    checkCount(READER, 'count', count);
    return this.#inTurn(() => this.#skip(count));
  }

  /** Skips to the next position that is a multiple of `size`, unless it is at one. */
  alignTo(size: number): Promise<void> {
    checkCount(READER, 'size', size, 1);
    return this.#inTurn(() => this.#skip((((size - this.position) % size) + size) % size));
  }

  /** Waits for a byte or for the end, and says which came. A lull is not the end. */
  atEnd(): Promise<boolean> {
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

  #readAs<T>(count: number, convert: (bytes: Uint8Array) => T): Promise<T> {
    const buffer = this.#buffer;
    const isReady = count > 0 && count <= buffer.queue.length && count <= this.#settings.maxReadBytes;
    if (isReady && this.#turns.idle && !this.#lentTo) return Promise.resolve(convert(buffer.take(count)));
    return this.#inTurn(async () => {
      this.#checkSize(count);
      await this.#require(count);
      return convert(buffer.take(count));
    });
  }

  #readNumber<T>(size: number, order: ByteOrder, get: (data: DataView, littleEndian: boolean) => T): Promise<T> {
    const littleEndian = checkChoice(READER, 'the byte order', order, ['be', 'le']) === 'le';
    return this.#readAs(size, (bytes) => get(new DataView(bytes.buffer, bytes.byteOffset, size), littleEndian));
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
