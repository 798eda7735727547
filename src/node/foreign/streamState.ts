import type { OutgoingMessage } from 'node:http';
import { Socket } from 'node:net';
import type { Readable, Writable } from 'node:stream';
import { ignore } from '../../pacing/pull.js';

// Node's streams, readable-stream 2 to 4, streamx and minipass each tell their state in their own way.

export type Stream = Readable | Writable;

interface SideState {
  emitClose?: boolean;
  objectMode?: boolean;
  length?: number;
  ending?: boolean;
  ended?: boolean;
  endEmitted?: boolean;
  finalCalled?: boolean;
  // streamx
  buffered?: number;
  highWaterMark?: number;
  error?: { code?: unknown } | null;
}

interface Foreign {
  _readableState?: SideState | null;
  _writableState?: SideState | null;
  // streamx
  _duplexState?: number;
  destroying?: boolean;
  // minipass
  emittedEnd?: boolean;
  flowing?: boolean;
  paused?: boolean;
  bufferLength?: number;
  objectMode?: boolean;
}

const foreign = (stream: Stream): Foreign => stream as Foreign;

export function isDestroyed(stream: Stream): boolean {
  return Boolean(stream.destroyed || foreign(stream).destroying);
}

/** Whether `errored` tells why it was destroyed. */
export function keepsItsError(stream: Stream): boolean {
  return 'errored' in stream;
}

export function errorOf(stream: Stream): unknown {
  const { _readableState, _writableState } = foreign(stream);
  const error = (_readableState ?? _writableState)?.error;
  return stream.errored ?? (error && error.code !== 'STREAM_DESTROYED' ? error : undefined);
}

/** Whether it can be relied on to emit `close` when it is destroyed, and no `end` or `finish` before that. */
export function announcesDestruction(stream: Stream): boolean {
  const { _readableState, _writableState } = foreign(stream);
  return stream instanceof Socket || (keepsItsError(stream) && (_readableState ?? _writableState)?.emitClose !== false);
}

/** Whether its last byte has come in, read or not. */
export function hasAllInput(stream: Readable): boolean {
  return Boolean(foreign(stream)._readableState?.ended ?? foreign(stream).emittedEnd);
}

export function isUsedUp(stream: Readable): boolean {
  const { _readableState: state, emittedEnd, flowing, paused } = foreign(stream);
  // An empty minipass emits `end` with no reader, and is then neither flowing nor paused.
  return Boolean(stream.readableEnded ?? state?.endEmitted ?? state?.ended ?? (emittedEnd && (flowing || paused)));
}

/** What it has buffered for reading: values if `countsValues`, else bytes. */
export function bufferedIn(stream: Readable): number {
  const { _readableState: state, bufferLength } = foreign(stream);
  return state?.length ?? state?.buffered ?? bufferLength ?? stream.readableLength ?? 0;
}

export function countsValues(stream: Readable): boolean {
  return Boolean(foreign(stream)._readableState?.objectMode ?? foreign(stream).objectMode);
}

/** Whether `end` has been called. */
export function isEnded(stream: Writable): boolean {
  const state = foreign(stream)._writableState;
  return Boolean(stream.writableEnded ?? (state ? state.ending || state.ended : stream.writable === false));
}

/** Whether all is written and it is cleaning up, which an older stream may do by destroying itself. */
export function isFinalizing(stream: Writable): boolean {
  return !keepsItsError(stream) && foreign(stream)._writableState?.finalCalled === true;
}

export function callsBack(stream: Writable): boolean {
  const length = stream.write.length;
  return length > 2 || (length !== 1 && 'writableLength' in stream);
}

/** Middleware that compresses a response replaces its `write`, and may take no callback. */
export function dropsCallbacks(stream: Writable): boolean {
  return stream.write.length === 2 && Boolean((stream as Partial<OutgoingMessage>).getHeader?.('Content-Encoding'));
}

export type StreamxQueue = Required<Pick<SideState, 'buffered' | 'highWaterMark'>>;

export function streamxQueueOf(stream: Writable): StreamxQueue | undefined {
  const { _duplexState, _writableState: state } = foreign(stream);
  const known = _duplexState !== undefined && state?.buffered !== undefined && state.highWaterMark !== undefined;
  return known ? (state as Required<SideState>) : undefined;
}

/** Before the stream's own listeners, which may destroy it, where its emitter allows that. */
export function listenFirst(stream: Stream, event: string, listener: () => void): void {
  if (typeof stream.prependListener === 'function') stream.prependListener(event, listener);
  else stream.on(event, listener);
}

/** For a stream whose errors have been reported or no longer matter. Unheard, they would end the process. */
export function ignoreErrors(stream: Stream): void {
  stream.removeListener('error', ignore);
  stream.on('error', ignore);
}
