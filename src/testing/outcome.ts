import { ByteQueue } from '../bytes/byteQueue.js';
import { isBytes, plain } from '../bytes/bytes.js';
import { ByteStreamError } from '../bytes/error.js';
import { describe, diffBytes, diffText, isSame, SHORT_TEXT } from './compare.js';

/** What one run of a pipeline emitted, and what it failed with, if it did. */
interface Outcome {
  values: unknown[];
  error?: unknown;
}

function joined(values: unknown[]): unknown[] {
  if (values.every((value) => typeof value === 'string')) return values.join('') === '' ? [] : [values.join('')];
  if (!values.every(isBytes)) return values;
  const queue = new ByteQueue();
  for (const value of values) queue.push(plain(value));
  return queue.length === 0 ? [] : [queue.takeAll()];
}

function endingOf(result: Outcome): string {
  if (!('error' in result)) return 'completion';
  const { error } = result;
  return `error ${error instanceof ByteStreamError ? error.code : error instanceof Error ? error.name : describe(error)}`;
}

/** Says how a run first differs from the reference run. Bytes and strings are joined, unless they are `frames`. */
export function difference(reference: Outcome, run: Outcome, frames = false): string | undefined {
  const [expected, actual] = [reference.values, run.values].map((values) => (frames ? values : joined(values)));
  for (let i = 0; i < Math.max(expected.length, actual.length); i++) {
    const [wanted, got] = [expected[i], actual[i]];
    if (i < expected.length && i < actual.length && isSame(wanted, got)) continue;
    const subject = expected.length > 1 || actual.length > 1 ? `value ${i}` : 'the output';
    if (isBytes(wanted) && isBytes(got)) return `${subject} differs: ${diffBytes(wanted, got)}`;
    if (typeof wanted === 'string' && typeof got === 'string' && Math.max(wanted.length, got.length) > SHORT_TEXT)
      return `${subject} differs: ${diffText(wanted, got)}`;
    const show = (values: unknown[]): string => (i < values.length ? describe(values[i]) : 'nothing');
    return `${subject} differs\n  expected ${show(expected)}\n  actual   ${show(actual)}`;
  }
  return endingOf(reference) === endingOf(run)
    ? undefined
    : `it ended in ${endingOf(run)}, not in ${endingOf(reference)}`;
}
