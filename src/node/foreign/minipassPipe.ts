/*
 * Supports a deprecated form: `minipass.pipe(out)` inside `fromOutputStream`. Nothing else needs this file.
 *
 * Minipass emits no `pipe` event, and gives its target nothing but a `drain` listener. We need the stream itself, to
 * wait for its end and hear its errors. So when a listener has the text of minipass's own, we wrap the `emit` that
 * minipass inherits until that stream emits something, which it does as the flow starts.
 */

import { EventEmitter } from 'node:events';
import type { Writable } from 'node:stream';
import { beforeCall } from '../streams/beforeCall.js';
import { onNextTurn } from '../streams/nextTurn.js';
import { isMinipass } from './minipass.js';

/** `() => src[RESUME]()` without its spaces, also when it is compiled to a `function`. */
const LISTENER_TEXT = /^(function)?\(?_?\)?(=>|\{return)[\w$]+\[\w*RESUME[\w$]*\]\(\);?\}?$/;
/** The same as a minifier writes it, such as `()=>t[Bt]()`. */
const MINIFIED_TEXT = /^(function)?\(?_?\)?(=>|\{return )[\w$]{1,2}\[[\w$]{1,4}\]\(\);?\}?$/;

const targets = new WeakSet<object>();
/** The listeners whose stream we have yet to find, each with what to do then. */
const sought = new Map<unknown, (source: object) => void>();
let patch: Record<'original' | 'wrapper', EventEmitter['emit']> | undefined;

/** Its pipes are in an array under a private symbol, or in old versions in a linked list named `pipes`. */
function ownsListener(source: object, listener: unknown): boolean {
  return Reflect.ownKeys(source).some((key) => {
    const value: unknown = Reflect.getOwnPropertyDescriptor(source, key)?.value;
    const list = key === 'pipes' ? Array.from((value ?? []) as Iterable<unknown>) : value;
    return Array.isArray(list) && list.some((pipe?: { ondrain?: unknown }) => pipe?.ondrain === listener);
  });
}

function seek(listener: unknown, onFound: (source: object) => void): void {
  sought.set(listener, onFound);
  onNextTurn(stopSeeking, listener);
  if (patch) return;
  const original: EventEmitter['emit'] = Reflect.get(EventEmitter.prototype, 'emit');
  function wrapper(this: EventEmitter, ...parts: Parameters<typeof original>): boolean {
    for (const [each, found] of isMinipass(this) ? sought : []) {
      if (!ownsListener(this, each)) continue;
      stopSeeking(each);
      found(this);
    }
    return Reflect.apply(original, this, parts);
  }
  if (Reflect.set(EventEmitter.prototype, 'emit', wrapper)) patch = { original, wrapper };
}

function stopSeeking(listener: unknown): void {
  sought.delete(listener);
  // If someone has wrapped our wrapper, putting the original back would remove theirs.
  if (sought.size > 0 || EventEmitter.prototype.emit !== patch?.wrapper) return;
  EventEmitter.prototype.emit = patch.original;
  patch = undefined;
}

function announcePipe([target]: unknown[], source: object): void {
  if (targets.has(target as object)) (target as Writable).emit('pipe', source);
}

/** Makes `out` emit `pipe` and `unpipe` for a minipass stream, as it does for any other. */
export function announceMinipassPipes(out: Writable): void {
  const sources = new Map<unknown, object>();
  targets.add(out);
  beforeCall(out, 'on', ([event, listener]) => {
    const text = event === 'drain' ? String(listener) : '';
    if (!LISTENER_TEXT.test(text.replace(/\s/g, '')) && !MINIFIED_TEXT.test(text)) return;
    seek(listener, (source) => {
      sources.set(listener, source);
      out.emit('pipe', source);
      // A second subscription may pipe it again. Used up or destroyed by then, it would add no listener.
      beforeCall(source, 'pipe', announcePipe);
    });
  });
  beforeCall(out, 'removeListener', ([, listener]) => {
    const source = sources.get(listener);
    if (sources.delete(listener)) out.emit('unpipe', source);
  });
}
