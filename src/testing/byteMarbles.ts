import type { Observable } from 'rxjs';
import { type RunHelpers, TestScheduler } from 'rxjs/testing';
import { bytesArgument } from '../bytes/bytes.js';
import { assertMarbles } from './timelines.js';

/** What each letter of a marble string stands for: text as UTF-8, or bytes. A letter left out stands for itself. */
export type ByteValues = Record<string, string | Uint8Array>;

export type MarbleSource = Observable<Uint8Array> & Pick<ReturnType<RunHelpers['cold']>, 'subscriptions'>;

export interface ByteMarbleHelpers extends RunHelpers {
  coldBytes: (marbles: string, values?: ByteValues, error?: unknown) => MarbleSource;
  hotBytes: (marbles: string, values?: ByteValues, error?: unknown) => MarbleSource;
  /** Like `expectObservable`. As the error, the code of a `ByteStreamError` is enough. */
  expectBytes: (
    actual: Observable<Uint8Array>,
    subscriptionMarbles?: string,
  ) => { toBe: (marbles: string, values?: ByteValues, error?: unknown) => void };
}

function bytesFor(marbles: string, values: ByteValues = {}): Record<string, Uint8Array> {
  return Object.fromEntries(
    [...marbles].map((letter) => [letter, bytesArgument('byteMarbles', letter, values[letter] ?? letter)]),
  );
}

/**
 * Runs a marble test on RxJS's `TestScheduler`, with helpers for bytes. It throws on a mismatch, so any runner will do.
 *
 * @example
 * byteMarbles(({ coldBytes, expectBytes }) => {
 *   const source = coldBytes('-a-b-|', { a: 'he', b: hex('79 00 00') });
 *   expectBytes(source.pipe(untilNul())).toBe('-a-(y|)', { a: 'he' });
 * });
 */
export function byteMarbles<T>(test: (helpers: ByteMarbleHelpers) => T): T {
  return new TestScheduler(assertMarbles).run((helpers) =>
    test({
      ...helpers,
      coldBytes: (marbles, values, error) => helpers.cold(marbles, bytesFor(marbles, values), error),
      hotBytes: (marbles, values, error) => helpers.hot(marbles, bytesFor(marbles, values), error),
      expectBytes: (actual, subscriptionMarbles) => ({
        toBe: (marbles, values, error) =>
          helpers.expectObservable(actual, subscriptionMarbles).toBe(marbles, bytesFor(marbles, values), error),
      }),
    }),
  );
}
