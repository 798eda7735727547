import { expect, it, vi } from 'vitest';

it('passes', () => expect([1]).toEqual([expect.any(Number)]));
it('is unequal', () => expect(new Uint8Array([1])).toEqual(new Uint8Array([2])));
it('does not reject', () => expect(Promise.resolve()).rejects.toBe('bad'));
it('waits in vain', () => vi.waitFor(() => expect(1).toBe(2), 1));
it('polls in vain', () => expect.poll(() => 1, { timeout: 1 }).toBe(2));
it('has a stale snapshot', () => expect('<svg/>').toMatchFileSnapshot('/marbles/rechunk.svg'));
it('never settles', () => new Promise(() => {}), 10);
it.skip('is skipped', () => {});
it('leaves a rejection', () => void Promise.reject(new Error('left')));
it('throws later', () => queueMicrotask(() => expect.unreachable('later')));
