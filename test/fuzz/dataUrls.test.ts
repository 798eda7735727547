import assert from 'node:assert/strict';
import fc from 'fast-check';
import { map, toArray } from 'rxjs';
import { noise } from '../support/streams.js';
import { asValues, runEverywhere } from './bothPlatforms.js';
import { property, sizes } from './property.js';

const words = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6, size: 'max' });
const punctuation = ['a', '=', '"', "'", '\\', '/', '&', '<', ' ', '%', 'é'];

const digits = fc
  .tuple(fc.oneof(fc.nat(6), fc.nat(600)), fc.nat(), fc.constantFrom(String, encodeURIComponent))
  .map(([length, seed, spell]) => spell(Buffer.from(noise(length, seed)).toString('base64')));

const url = fc
  .tuple(
    fc.constantFrom('data:', 'DATA:'),
    fc.constantFrom('image/png', 'IMAGE/Svg+XML', ' a/b ', ''),
    fc.oneof(
      fc.constant(''),
      words(...punctuation, ';').map((parameters) => `;${parameters}`),
    ),
    fc.constantFrom(';base64,', '; BASE64 ,', ';\r\n\tbase64,'),
    digits,
    fc.oneof(
      fc.constant(''),
      words(...punctuation, '#', ',').map((fragment) => `#${fragment.replace(/ (?=.)/g, '')}`),
    ),
  )
  .map((parts) => parts.join(''));

const byName = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
const byNumber = (text) => text.replace(/[&<"#;\n]/g, (character) => `&#${character.charCodeAt(0)};`);
const carrier = fc.constantFrom(
  [{ element: 'd' }, (text) => `<d>${byName(text)}</d>`],
  [{ element: 'd' }, (text) => `<d><![CDATA[${text}]]></d>`],
  [{ attribute: 'v' }, (text) => `<d v="${byName(text)}"/>`],
  [{ attribute: 'v' }, (text) => `<d v="${byNumber(text)}"/>`],
  [{ key: 'd' }, (text) => JSON.stringify({ d: text })],
  [{ key: 'd' }, (text) => JSON.stringify({ d: text }).replaceAll('/', '\\/')],
);

property(
  'a data: URL has the type and the bytes that fetch gives',
  [url, carrier, fc.boolean(), sizes],
  async (text, [selector, wrap], wantsStrict, chunkSizes) => {
    const strict = wantsStrict && !text.includes('#');
    const response = await fetch(text);
    const expected = [response.headers.get('content-type').split(';')[0], Buffer.from(await response.arrayBuffer())];
    const operator = (lib) =>
      lib.b64Parts({ ...selector, strict, fields: { type: 'mediaType()' } }, ({ fields, bytes$ }) =>
        bytes$.pipe(
          toArray(),
          map((chunks) => [fields.type, Buffer.concat(chunks)]),
        ),
      );
    assert.deepEqual(runEverywhere(operator, Buffer.from(wrap(text)), chunkSizes, asValues), {
      output: [expected],
      ending: 'complete',
    });
  },
);
