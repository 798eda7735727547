/** Calls back in a new task. A message does that at once, where a timer is clamped to 4 ms, or to 1 s in a hidden tab. */
function inNewTask(callback: () => void): () => void {
  // jsdom has no channels.
  if (typeof MessageChannel === 'undefined') {
    const timer = setTimeout(callback);
    return () => clearTimeout(timer);
  }
  const { port1, port2 } = new MessageChannel();
  const cancel = (): void => {
    port1.onmessage = null;
    port1.close();
  };
  port1.onmessage = () => {
    cancel();
    callback();
  };
  port2.postMessage(0);
  return cancel;
}

/** Calls back once the timers and I/O that are due have run, and returns the function that cancels it. */
export function afterTurn(callback: () => void): () => void {
  // The first task can come before those timers. The second cannot.
  let cancel = inNewTask(() => (cancel = inNewTask(callback)));
  return () => cancel();
}
