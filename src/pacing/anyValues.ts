import { acceptAny } from '../bytes/accept.js';
import { kindOf } from '../bytes/bytes.js';
import type { Consumer } from './intake.js';

const BYTES_PER_ITEM = 16;
/** Of one array or object. The rest are taken to be like them. */
const MAX_SAMPLES = 64;
/** Of one value. Past that, each array or object that is still open gives only `MIN_SAMPLES`. */
const MAX_VISITS = 512;
const MIN_SAMPLES = 3;
const MAX_DEPTH = 6;

interface Survey {
  visits: number;
  /** An array or object that many queued values share is in memory once. */
  counted: WeakSet<object>;
}

function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function estimateItems(count: number, sizeAt: (index: number) => number, survey: Survey): number {
  // An odd step does not fall in time with pairs.
  const step = Math.ceil(count / MAX_SAMPLES) | 1;
  let [samples, sum, largest] = [0, 0, 0];
  for (let i = 0; i < count && (samples < MIN_SAMPLES || survey.visits < MAX_VISITS); i += step, samples++) {
    survey.visits++;
    const size = sizeAt(i);
    sum += size;
    largest = Math.max(largest, size);
  }
  // One large item among small ones must not be multiplied.
  const unseen = samples < count ? ((count - samples) * (sum - largest)) / (samples - 1) : 0;
  return count * BYTES_PER_ITEM + sum + Math.round(unseen);
}

function estimate(value: unknown, depth: number, survey: Survey): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  const isArray = Array.isArray(value);
  if (!isArray && !isPlainObject(value)) return kindOf(value) === 'ArrayBuffer' ? (value as ArrayBuffer).byteLength : 0;
  if (depth === MAX_DEPTH || survey.counted.has(value)) return 0;
  survey.counted.add(value);
  if (isArray) return estimateItems(value.length, (i) => estimate(value[i], depth + 1, survey), survey);
  const keys = Object.keys(value);
  // Through the descriptor, so that no getter runs.
  const sizeAt = (i: number): number =>
    estimate(Object.getOwnPropertyDescriptor(value, keys[i])?.value, depth + 1, survey);
  return estimateItems(keys.length, sizeAt, survey);
}

/** What an intake needs to take values of any kind: its cap then sees inside arrays and plain objects. */
export function anyValues<T>(): Pick<Consumer<T>, 'accept' | 'sizeOf'> {
  let counted: WeakSet<object> | undefined;
  return {
    accept: acceptAny,
    sizeOf(value, queued) {
      if (queued === 0 || !counted) counted = new WeakSet();
      return estimate(value, 0, { visits: 0, counted });
    },
  };
}
