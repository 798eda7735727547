import { Buffer } from 'node:buffer';
import type { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

/** A readable stream of a package with classes of its own, such as minipass or streamx. */
export interface ReadableLike {
  read(): unknown;
  pause(): unknown;
  resume(): unknown;
}

/** A writable stream of a package with classes of its own, such as minipass or streamx. */
export interface WritableLike {
  write(chunk: Uint8Array): unknown;
  end(...last: never[]): unknown;
}

/** The chunk being emitted and the `Buffer` it came as, which spares a Node sink making that `Buffer` again. */
export const inTransit: { chunk: Uint8Array | undefined; original: unknown } = {
  chunk: undefined,
  original: undefined,
};

/** The same memory as a `Buffer`. Only Node's own streams of bytes would make one of a plain array. */
export function asBuffer(chunk: Uint8Array): Buffer {
  if (chunk === inTransit.chunk) return inTransit.original as Buffer;
  return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
}

// By shape, because many packages have stream classes that are not Node's.
function isEmitterWith<T>(value: unknown, ...methods: (keyof T)[]): value is T {
  const needed: (keyof T | keyof EventEmitter)[] = ['on', 'removeListener', ...methods];
  return needed.every((name) => typeof (value as Partial<T & EventEmitter> | undefined)?.[name] === 'function');
}

export function isReadable(value: unknown): value is Readable {
  return isEmitterWith<Readable>(value, 'read', 'pause', 'resume');
}

export function isWritable(value: unknown): value is Writable {
  return isEmitterWith<Writable>(value, 'write', 'end');
}

export function prematureClose(): Error {
  return Object.assign(new Error('Premature close'), { code: 'ERR_STREAM_PREMATURE_CLOSE' });
}

export function isPrematureClose(error: unknown): boolean {
  return (error as { code?: unknown } | undefined)?.code === 'ERR_STREAM_PREMATURE_CLOSE';
}

/** To a stream, a falsy error is no error, so it would close as if all were well. */
export function asStreamError(error: unknown): Error {
  return (error || new Error(`the source failed with ${String(error)}`)) as Error;
}
