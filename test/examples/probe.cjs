// Loaded into the example's process, to report what it holds on to.
const { readdirSync } = process.getBuiltinModule('node:fs');
const { subscribe } = process.getBuiltinModule('node:diagnostics_channel');

const problems = [];
const responses = [];
let server;
for (const event of ['unhandledRejection', 'uncaughtException', 'warning'])
  process.on(event, (error) => problems.push(`${event}: ${error}`));
subscribe('http.server.request.start', (request) => {
  ({ server } = request);
  responses.push(new WeakRef(request.response));
});

const listenersOf = (emitter) => emitter.eventNames().reduce((sum, name) => sum + emitter.listenerCount(name), 0);

process.on('message', () => {
  // The second collection waits for the first to finish freeing buffers.
  globalThis.gc();
  globalThis.gc();
  process.send({
    problems,
    bufferBytes: process.memoryUsage().arrayBuffers,
    descriptors: readdirSync('/dev/fd').length,
    listeners: listenersOf(process) + listenersOf(server),
    // A listener left on anything that lives would keep its response alive.
    liveResponses: responses.filter((response) => response.deref()).length,
  });
});
