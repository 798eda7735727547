import 'zone.js';
import { Subject, tap } from 'rxjs';
import { mapPaced, rechunk } from 'rxjs-bytes';
import { expect, it } from 'vitest';
import { letters, recordHolding, sleep } from '../support/streams.js';

const inZone = (name, action) => Zone.root.fork({ name }).run(action);

it('resumes and finalizes in the zone of the subscription, whoever releases the hold', () => {
  const zones = new Set();
  const note = () => zones.add(Zone.current.name);
  const watch = tap({ next: note, complete: note, finalize: note });
  const log = inZone('owner', () => recordHolding(letters('1234').pipe(watch, rechunk(2), watch)));
  while (inZone('stranger', log.release));
  expect([log.text, log.ending, [...zones]]).toEqual(['1234', 'complete', ['owner']]);
});

it('keeps two zones apart that feed one slow step', async () => {
  const [seen, subject] = [{ A: '', B: '' }, new Subject()];
  subject.pipe(mapPaced(() => sleep())).subscribe();
  const send = (name) =>
    inZone(name, () =>
      letters('12345').forEach((chunk) => {
        seen[name] += Zone.current.name;
        subject.next(chunk);
      }),
    );
  await Promise.all([send('A'), send('B')]);
  expect(seen).toEqual({ A: 'AAAAA', B: 'BBBBB' });
});
