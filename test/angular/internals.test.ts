// What happens when Angular changes in the places where `HttpBytes` relies on more than its documented behaviour.
import '@angular/compiler';
import { FetchBackend, HttpBackend, provideHttpClient, withFetch } from '@angular/common/http';
import { HttpTestingController, provideHttpClientTesting } from '@angular/common/http/testing';
import { EnvironmentInjector, InjectionToken } from '@angular/core';
import { take } from 'rxjs';
import { fromBytes } from 'rxjs-bytes';
import { HttpBytes, provideHttpBytes } from 'rxjs-bytes/angular';
import { describe, expect, it } from 'vitest';
import { checkProviderOrder } from '../../src/angular/providerOrder.js';
import { app, injectorOf } from '../support/angular.js';
import { serve } from '../support/node.js';
import { bytes, record } from '../support/streams.js';

describe("the injector's records", () => {
  const ours = new InjectionToken('ours');
  const check = (records) => () => checkProviderOrder({ records, get: () => app().get(FetchBackend) }, ours);
  const recordsOf = (...tokens) => new Map(tokens.map((token) => [token, null]));

  it('show the wrong order', () => {
    expect(check(recordsOf(ours, HttpBackend, EnvironmentInjector))).toThrow('after provideHttpClient()');
  });

  it.each([
    ['are gone', undefined],
    ['are no Map', new WeakMap()],
    ['lack our token', recordsOf(HttpBackend, EnvironmentInjector)],
    ['lack the injector', recordsOf(ours, HttpBackend, HttpBytes)],
    ['start with the injector', recordsOf(EnvironmentInjector, ours, HttpBackend)],
  ])('refuse nothing when they %s', (_, records) => expect(check(records)).not.toThrow());

  it('are not needed: unchecked, the wrong order streams too', async () => {
    const unchecked = { provide: HttpBytes, useFactory: () => new HttpBytes() };
    const http = injectorOf(unchecked, provideHttpClient(withFetch())).get(HttpBytes);
    const log = await record(http.download(await serve((_, res) => res.write('a'))).pipe(take(1))).done;
    expect([log.text, log.ending]).toEqual(['a', 'complete']);
  });
});

it("past the backend's wrapper, a download comes whole and a streamed upload fails unsent", async () => {
  const injector = app();
  const http = injector.get(HttpBytes);
  delete injector.get(FetchBackend).handle;
  const methods = [];
  const url = await serve((req, res) => [methods.push(req.method), res.write('a', () => res.end('b'))]);
  expect(await record(http.download(url)).done).toMatchObject({ texts: ['ab'], ending: 'complete' });
  const { error } = await record(http.upload(url, fromBytes('a'))).done;
  expect([String(error.error ?? error), methods]).toEqual([expect.stringMatching(/^TypeError.*gather: true/), ['GET']]);
});

it("past the testing backend's wrapper, flush takes an ArrayBuffer and throws for the rest", () => {
  const injector = injectorOf(provideHttpClient(), provideHttpClientTesting(), provideHttpBytes());
  const log = record(injector.get(HttpBytes).download('/a'));
  const controller = injector.get(HttpTestingController);
  delete controller.match;
  const request = controller.expectOne('/a');
  expect(() => request.flush('ab')).toThrow('Automatic conversion');
  request.flush(bytes('ab').buffer);
  expect([log.text, log.ending]).toEqual(['ab', 'complete']);
});
