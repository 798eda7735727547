import { finished, type Readable, type Writable } from 'node:stream';
import { setImmediate } from 'node:timers';
import { ignore } from '../../pacing/pull.js';
import { beforeCall } from '../foreign/beforeCall.js';
import { http2StreamOf, watchPeerEnd } from '../http/http2.js';
import {
  announcesDestruction,
  errorOf,
  hasAllInput,
  isDestroyed,
  isFinalizing,
  keepsItsError,
  listenFirst,
  type Stream,
} from '../foreign/streamState.js';
import { isPrematureClose, prematureClose } from './shapes.js';

/** Taken once, so that fake timers installed by a test do not hold back an ending. */
const onNextTurn = setImmediate;

/** Gets nothing for a clean end, an error for which `isPrematureClose` holds, or the stream's own error. */
type OnEnd = (error?: unknown) => void;

/**
 * `stream.finished` for one side of any package's stream. When they are destroyed, readable-stream 2 emits a clean end
 * first, minipass emits nothing, and streamx waits for a call that may never return. So `destroy` itself is watched.
 */
function watchSide(stream: Stream, event: 'end' | 'finish', isOver: () => boolean, onEnd: OnEnd): () => void {
  let state: 'starting' | 'watching' | 'over' = 'starting';
  let emitted = false;
  let destruction: unknown;

  const settle: OnEnd = (error) => {
    // Minipass repeats its past events to a new listener at once.
    if (state === 'starting') return process.nextTick(settle, error);
    if (state === 'over') return;
    state = 'over';
    onEnd(error);
  };
  const onDestroy = (error: unknown): void => {
    if (destruction || (!error && (emitted || isOver()))) return;
    destruction = error || prematureClose();
    // Until then the stream may give a better reason.
    onNextTurn(settle, destruction);
  };
  const onEvent = (): void => void (emitted = true);

  let stopWatchingDestroy = ignore;
  if (!announcesDestruction(stream)) {
    if (isDestroyed(stream)) onDestroy(errorOf(stream) ?? prematureClose());
    stopWatchingDestroy = beforeCall(stream, 'destroy', onDestroy);
  }
  listenFirst(stream, event, onEvent);
  const stopFinished = finished(stream, event === 'end' ? { writable: false } : { readable: false }, (error) => {
    // An older wrapper, as duplexer2 is, finishes first, and only then ends the stream in it that may object.
    if (!error && !destruction && event === 'finish' && !keepsItsError(stream)) {
      stream.on('error', settle);
      onNextTurn(settle);
    } else if (!destruction || (error && !isPrematureClose(error))) settle(error ?? undefined);
    else if (!isPrematureClose(destruction)) settle(destruction);
  });
  state = 'watching';
  return () => {
    state = 'over';
    stopFinished();
    stopWatchingDestroy();
    stream.removeListener(event, onEvent);
    stream.removeListener('error', settle);
  };
}

/** Calls `onEnd` once, when nothing more will come. Bytes may still be buffered. Returns the function that stops it. */
export function watchReadable(stream: Readable, onEnd: OnEnd): () => void {
  const http2 = http2StreamOf(stream);
  const peer = http2 && watchPeerEnd(http2);
  const isWhole = (error: unknown): boolean => {
    // A request may be closed while the stream under it still has bytes.
    if (peer) return peer.ended() && (stream === http2 || http2.readableLength === 0);
    return !error && (hasAllInput(stream) || !('_readableState' in stream));
  };
  const isOver = (): boolean => (keepsItsError(stream) ? stream.readableEnded : hasAllInput(stream));
  const stop = watchSide(stream, 'end', isOver, (error) => {
    if (error && !isPrematureClose(error)) onEnd(error);
    else onEnd(isWhole(error) ? undefined : (error ?? prematureClose()));
  });
  return () => {
    stop();
    peer?.stop();
  };
}

/** Calls `onEnd` once, when nothing more can be written. Returns the function that stops it. */
export function watchWritable(stream: Writable, onEnd: OnEnd): () => void {
  return watchSide(stream, 'finish', () => isFinalizing(stream), onEnd);
}
