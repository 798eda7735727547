import type { Readable, Writable } from 'node:stream';

/** The chunk being emitted and the `Buffer` it came as, which spares a Node sink making that `Buffer` again. */
export const inTransit: { chunk: Uint8Array | undefined; original: unknown } = {
  chunk: undefined,
  original: undefined,
};

// By shape, because many libraries build on the `readable-stream` package, whose classes are not Node's.
export function isReadable(value: unknown): value is Readable {
  const stream = value as Partial<Readable> | undefined;
  return typeof stream?.on === 'function' && typeof stream.read === 'function' && typeof stream.pause === 'function';
}

export function isWritable(value: unknown): value is Writable {
  const stream = value as Partial<Writable> | undefined;
  return typeof stream?.on === 'function' && typeof stream.write === 'function' && typeof stream.end === 'function';
}

export function isPrematureClose(error: unknown): boolean {
  return (error as { code?: unknown } | undefined)?.code === 'ERR_STREAM_PREMATURE_CLOSE';
}

/** To a stream, a falsy error is no error, so it would close as if all were well. */
export function asStreamError(error: unknown): Error {
  return (error || new Error(`the source failed with ${String(error)}`)) as Error;
}
