import { byteMarbles } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { bytes } from '../../test/support/streams.js';
import { draw } from './draw.js';

interface Marbles {
  source: string;
  subscription: string;
  expected: string;
  unsubscribe?: string;
  /** The code of the error that the operator itself raises. */
  code?: string;
}

interface Spec {
  /** The call as a user writes it. */
  call: string;
  operator: unknown;
  /** Strings stand for their UTF-8, except on a side that `text` names. */
  input: Record<string, unknown>;
  output: Record<string, unknown>;
  text?: 'input' | 'output' | 'both';
  values: Marbles;
  badInput?: Marbles;
  error: Marbles;
  unsubscribe: Marbles;
}

/** Runs an operator's marbles, and checks that its diagram was drawn from them. `npm run diagrams` redraws it. */
export function marbleSpec(spec: Spec) {
  const name = spec.call.slice(0, spec.call.indexOf('('));
  const [input, output] = ['input', 'output'].map((side) =>
    Object.fromEntries(
      Object.entries(spec[side]).map(([letter, value]) => [
        letter,
        [side, 'both'].includes(spec.text) ? value : bytes(value),
      ]),
    ),
  );

  describe(name, () => {
    it.each(['values', 'badInput', 'error', 'unsubscribe'].filter((kind) => spec[kind]))('%s', (kind) => {
      const { source, subscription, expected, unsubscribe, code } = spec[kind];
      byteMarbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source$ = cold(source, input);
        expectObservable(source$.pipe(spec.operator), unsubscribe).toBe(expected, output, code);
        expectSubscriptions(source$.subscriptions).toBe(subscription);
      });
    });

    it('has a fresh diagram', async () => {
      const shown = [spec.values, spec.badInput].filter(Boolean);
      await expect(draw(spec.call, shown, input, output)).toMatchFileSnapshot(`${name}.svg`);
    });
  });
}
