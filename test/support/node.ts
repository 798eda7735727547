import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { onTestFinished, vi } from 'vitest';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-bytes-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const openDescriptors = () => readdirSync('/dev/fd').length;

/** Serves on loopback until the test ends, and gives the URL. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** A Writable that takes a turn of the event loop for each chunk, and keeps them. */
export function slowWritable() {
  const chunks = [];
  const stream = new Writable({ write: (chunk, _, callback) => setImmediate(() => callback(void chunks.push(chunk))) });
  return Object.defineProperty(stream, 'bytes', { get: () => Buffer.concat(chunks) });
}

/** Spies on a method of every `FileHandle` until the test ends. Gives the spy and the real method. */
export async function spyOnFiles(method) {
  const file = await open(import.meta.filename);
  await file.close();
  const prototype = Object.getPrototypeOf(file);
  const original = prototype[method];
  const mock = vi.spyOn(prototype, method);
  onTestFinished(() => mock.mockRestore());
  return [mock, original];
}
