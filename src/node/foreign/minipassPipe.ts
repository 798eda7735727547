import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

// Minipass emits no `pipe`, and hands its target no reference to itself. But once it has a new pipe it emits `resume`,
// at once or a microtask later. So for that moment the `emit` that it inherits is watched.

type Emit = EventEmitter['emit'];

const seekers = new Map<Writable, (source: Readable) => void>();
let patch: { original: Emit; watching: Emit } | undefined;

/** Its list of pipes is under a private symbol. */
function pipesInto(source: object, target: Writable): boolean {
  return Reflect.ownKeys(source).some((key) => {
    const value: unknown = Reflect.getOwnPropertyDescriptor(source, key)?.value;
    return Array.isArray(value) && value.some((pipe?: { dest?: unknown }) => pipe?.dest === target);
  });
}

function stopSeeking(target: Writable): void {
  seekers.delete(target);
  // Whoever has wrapped it in turn still calls it.
  if (seekers.size > 0 || EventEmitter.prototype.emit !== patch?.watching) return;
  EventEmitter.prototype.emit = patch.original;
  patch = undefined;
}

function watchEmit(): void {
  const original: Emit = Reflect.get(EventEmitter.prototype, 'emit');
  function watching(this: EventEmitter, ...parts: Parameters<Emit>): boolean {
    for (const [target, onFound] of parts[0] === 'resume' ? [...seekers] : []) {
      if (!pipesInto(this, target)) continue;
      stopSeeking(target);
      onFound(this as Readable);
    }
    return Reflect.apply(original, this, parts);
  }
  if (Reflect.set(EventEmitter.prototype, 'emit', watching)) patch = { original, watching };
}

/** Finds the minipass stream whose `pipe(target)` is running, before its first byte. It may find none. */
export function findPipingMinipass(target: Writable, onFound: (source: Readable) => void): void {
  seekers.set(target, onFound);
  if (!patch) watchEmit();
  queueMicrotask(() => queueMicrotask(() => seekers.get(target) === onFound && stopSeeking(target)));
}
