import { delay, map, tap } from 'rxjs';
import { decodeText, limitBytes, rechunk, untilNul } from 'rxjs-bytes';
import { byteMarbles, checkChunkings, chunkings, hex } from 'rxjs-bytes/testing';
import { describe, expect, it } from 'vitest';
import { join, noise, same, text } from '../support/streams.js';

describe('byteMarbles', () => {
  it('takes text, hex and bare letters', () => {
    const test = ({ hotBytes, expectBytes }) =>
      expectBytes(hotBytes('-a-b-|', { b: hex('63 00') }).pipe(untilNul())).toBe('-a-(c|)');
    expect(() => byteMarbles(test)).not.toThrow();
  });

  it('shows a wrong value as hex and text', () => {
    const test = ({ coldBytes, expectBytes }) =>
      expectBytes(coldBytes('-a-|', { a: 'hi\0' })).toBe('-a-|', { a: 'ho' });
    expect(() => byteMarbles(test)).toThrow(
      [
        'The marbles differ (- expected, + actual):',
        '- frame 1: 68 6f |ho|',
        '+ frame 1: 68 69 00 |hi.|',
        '    first difference at byte 1 (expected 2 bytes, got 3)',
        `      expected 00000000  ${'68 6f'.padEnd(48)}|ho|`,
        `      actual   00000000  ${'68 69 00'.padEnd(48)}|hi.|`,
        '                            ^^',
        '  frame 3: complete',
      ].join('\n'),
    );
  });

  it.each([
    ['time', ({ coldBytes, expectBytes }) => expectBytes(coldBytes('-a')).toBe('--a'), '+ frame 1'],
    ['a missing end', ({ coldBytes, expectBytes }) => expectBytes(coldBytes('-a')).toBe('-a|'), '- frame 2: complete'],
    [
      'an error code',
      ({ coldBytes, expectBytes }) => expectBytes(coldBytes('a').pipe(limitBytes(0))).toBe('#', {}, 'CLOSED'),
      'error LIMIT',
    ],
    [
      'an error',
      ({ cold, expectObservable }) => expectObservable(cold('#', {}, new Error('a'))).toBe('#', {}, new Error('b')),
      'Error (a)',
    ],
    [
      'an object',
      ({ cold, expectObservable }) =>
        expectObservable(cold('a', { a: new Map([[1, 2]]) })).toBe('a', { a: new Map([[1, 3]]) }),
      'frame 0',
    ],
    [
      'a subscription',
      ({ coldBytes, expectSubscriptions }) => expectSubscriptions(coldBytes('-').subscriptions).toBe('^-!'),
      'unsubscribed at frame 2',
    ],
  ])('fails on %s', (_, test, message) => expect(() => byteMarbles(test)).toThrow(message));
});

describe('chunkings', () => {
  it('gives every cut of a short input', () => {
    const cuts = [...chunkings('abcd')].map((chunks) => chunks.map(text).join('|'));
    expect(cuts.sort()).toEqual(
      ['abcd', 'a|bcd', 'ab|cd', 'abc|d', 'a|b|cd', 'a|bc|d', 'ab|c|d', 'a|b|c|d', '|a||b||c||d|'].sort(),
    );
  });

  it('cuts a long input by its seed', () => {
    const input = noise(70_000);
    const sizes = (seed) =>
      [...chunkings(input, { seed, runs: 5 })].map(
        (chunks) => (expect(same(join(chunks), input)).toBe(true), chunks[0].length),
      );
    expect(sizes(1)).toEqual(sizes(1));
    expect(sizes(1)).not.toEqual(sizes(2));
  });
});

describe('checkChunkings', () => {
  it('prints the cut that breaks a naive decoder', async () => {
    await expect(checkChunkings('a€', map(text))).rejects.toThrow('Cut at 2:\n  61 e2 |a.|\n  82 ac |..|');
    expect(await checkChunkings('a€', decodeText())).toEqual({ values: ['a€'] });
  });

  it('compares frames only when asked to, and waits for asynchronous operators', async () => {
    await checkChunkings('ab', delay(0));
    await checkChunkings('abc', rechunk(2), { frames: true });
    await expect(checkChunkings('ab', delay(0), { frames: true })).rejects.toThrow('value 0 differs');
  });

  it('catches another ending, and a write to the input', async () => {
    await expect(
      checkChunkings(
        'ab',
        tap((chunk) => chunk[0].toFixed()),
      ),
    ).rejects.toThrow('chunking changes');
    await expect(
      checkChunkings(
        'ab',
        tap((chunk) => chunk.fill(0)),
      ),
    ).rejects.toThrow('wrote to its input');
  });
});
