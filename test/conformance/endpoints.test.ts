import { defer } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { conformsAsSink, conformsAsSource } from './endpointSuites.js';

const webStream = (origin) =>
  new ReadableStream({
    pull: (controller) => origin.next().then((chunk) => (chunk ? controller.enqueue(chunk) : controller.close())),
    cancel: origin.close,
  });

conformsAsSource('fromReadableStream', (origin) => lib.fromReadableStream(webStream(origin)));
conformsAsSource('fromBlob', (origin) => lib.fromBlob({ stream: () => webStream(origin) }));
conformsAsSource('ByteReader.rest', (origin) =>
  defer(() => new lib.ByteReader(lib.fromReadableStream(webStream(origin))).rest()),
);
conformsAsSource('fromAsyncIterable', (origin) =>
  lib.fromAsyncIterable(async function* (signal) {
    signal.addEventListener('abort', origin.close);
    for (let chunk; (chunk = await origin.next());) yield chunk;
  }),
);

async function drain(read, write) {
  for (let step; !(step = await read()).done;) await write(step.value);
}

conformsAsSink('toAsyncIterable', (source$, write, options) => {
  const iterator = lib.toAsyncIterable(source$, options)[Symbol.asyncIterator]();
  return { done: drain(() => iterator.next(), write), cancel: () => iterator.return() };
});
conformsAsSink('toReadableStream', (source$, write, options) => {
  const reader = lib.toReadableStream(source$, options).getReader();
  return { done: drain(() => reader.read(), write), cancel: () => reader.cancel() };
});
conformsAsSink('ByteReader', (source$, write, options) => {
  const reader = new lib.ByteReader(source$, options);
  return {
    done: drain(() => reader.read().then((value) => ({ value, done: !value })), write),
    cancel: () => reader.close(),
  };
});
conformsAsSink('toWritableStream', (source$, write, options) => {
  const controller = new AbortController();
  const done = lib.toWritableStream(source$, new WritableStream({ write }), { ...options, signal: controller.signal });
  return { done, cancel: () => controller.abort() };
});
