const claimed = /* @__PURE__ */ new WeakSet<object>();

/** Whether we are the first to read a generator or a stream. Behind `retry`, its rest would pass for the whole. */
export const claim = (source: object): boolean => !claimed.has(source) && Boolean(claimed.add(source));

export const unclaim = (source: object): boolean => claimed.delete(source);
