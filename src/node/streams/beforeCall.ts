type Listener = (parts: unknown[], object: object) => void;

const listenersOf = new WeakMap<object, Record<string, Set<Listener> | undefined>>();

/**
 * Tells `listener` of each call of one object's public method, for what a stream does without an event. Only that
 * object is changed, never its prototype. Returns the function that stops the listening.
 */
export function beforeCall(object: object, method: string, listener: Listener): () => void {
  const byMethod = listenersOf.get(object) ?? {};
  listenersOf.set(object, byMethod);
  const original: unknown = Reflect.get(object, method);
  const listeners = byMethod[method] ?? new Set();
  // It is never unwrapped, since someone else may have wrapped it in turn.
  if (!byMethod[method] && typeof original === 'function') {
    byMethod[method] = listeners;
    Reflect.defineProperty(object, method, {
      configurable: true,
      writable: true,
      value(this: unknown, ...parts: unknown[]): unknown {
        for (const each of listeners) each(parts, object);
        return Reflect.apply(original, this, parts);
      },
    });
  }
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
