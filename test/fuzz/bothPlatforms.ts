import assert from 'node:assert/strict';
import { from } from 'rxjs';
import * as native from '../bundles/native/index.js';
import * as portable from '../bundles/portable/index.js';
import { record } from '../support/streams.js';
import { cut } from './property.js';

export { native, portable };
assert.notEqual(native.inflateSafe, portable.inflateSafe);

/** Runs `make(library)` natively on the whole input, and on both platforms in chunks. All three must agree. */
export function runEverywhere(make, input, chunkSizes, shape = (log) => Buffer.from(log.bytes)) {
  const chunks = cut(input, chunkSizes);
  const [first, ...others] = [
    [native, [input]],
    [native, chunks],
    [portable, chunks],
  ].map(([library, parts]) => {
    const log = record(from(parts).pipe(make(library)));
    return { output: shape(log), ending: log.ending };
  });
  for (const other of others) assert.deepEqual(other, first);
  assert.match(first.ending, /^(complete|[A-Z_]+)$/);
  return first;
}

export const asValues = (log) => log.values;
