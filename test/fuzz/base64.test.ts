import assert from 'node:assert/strict';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { noise, utf16 } from '../support/streams.js';
import { asValues, runEverywhere } from './bothPlatforms.js';
import { damage, edits, oneOfBytes, property, sizes } from './property.js';

const payload = fc
  .tuple(fc.oneof(fc.nat(8), fc.nat(700)), fc.nat())
  .map(([length, seed]) => Buffer.from(noise(length, seed)));
const wrapped = fc
  .tuple(
    payload,
    fc.constantFrom('base64', 'base64url'),
    fc.constantFrom(1, 7, 64, 76, 1000),
    fc.constantFrom('\n', '\r\n', '\n\t  ', ' ', ' \n\n'),
  )
  .map(([bytes, alphabet, width, gap]) => bytes.toString(alphabet).replace(new RegExp(`.{${width}}`, 'g'), `$&${gap}`));

/** The bytes of valid base64, by a regular expression and `atob`. */
function reference(text) {
  const digits = text
    .replace(/[ \t\r\n\f]/g, '')
    .replaceAll('-', '+')
    .replaceAll('_', '/');
  if (!/^(?:[A-Za-z0-9+/]{2}(?:==|[A-Za-z0-9+/]=|[A-Za-z0-9+/]{2}))*(?:[A-Za-z0-9+/]{2,3})?$/.test(digits))
    return undefined;
  return Buffer.from(
    digits
      .split(/=+/)
      .map((part) => atob(part))
      .join(''),
    'latin1',
  );
}

property(
  'decodeBase64 takes exactly what is valid',
  [wrapped, edits(2, fc.oneof(fc.nat(255), oneOfBytes('= \n\0'))), sizes],
  (text, changes, chunkSizes) => {
    const input = damage(Buffer.from(text), changes);
    const expected = reference(Buffer.from(input).toString('latin1'));
    const { output, ending } = runEverywhere((lib) => lib.decodeBase64(), input, chunkSizes);
    assert.deepEqual(ending === 'complete' ? output : undefined, expected);
  },
);

const junk = (...words) =>
  fc
    .array(fc.constantFrom('a', ' ', '>', '<d>', '</d>', '/', 'é', '😀', ...words), { maxLength: 4 })
    .map((parts) => parts.join(''));
const aside = fc.oneof(
  junk('- ', '"', ']]>').map((text) => `<!--${text}-->`),
  junk('? ', "'", '--').map((text) => `<?p ${text}?>`),
);
const attributes = fc
  .array(fc.tuple(fc.constantFrom('"', "'"), junk('/>', '&amp;')), { maxLength: 2 })
  .map((all) =>
    all
      .map(([quote, value], i) => `\n a${i}=${quote}${value.replaceAll('<', quote === '"' ? "'" : '"')}${quote}`)
      .join(''),
  );
const spellings = [
  (part) => part,
  (part) => `<![CDATA[${part}]]>`,
  (part) => part.replace(/^./s, (c) => `&#${c.charCodeAt(0)};`),
  (part) => part.replace(/.$/s, (c) => `&#x${c.charCodeAt(0).toString(16)};`),
];
const content = fc
  .tuple(wrapped, fc.array(fc.tuple(fc.nat(300), fc.constantFrom(...spellings), fc.option(aside)), { maxLength: 3 }))
  .map(([text, parts]) => {
    let spelled = '';
    for (const [length, spell, extra] of parts)
      [spelled, text] = [spelled + spell(text.slice(0, length)) + (extra ?? ''), text.slice(length)];
    return spelled + text;
  });
const element = (names, body) =>
  fc
    .tuple(fc.constantFrom(...names), attributes, body)
    .map(([name, attrs, inside]) =>
      inside === '' && attrs ? `<${name}${attrs}/>` : `<${name}${attrs}>${inside}</${name} >`,
    );
const children = (...more) =>
  fc
    .array(
      fc.oneof(
        element(['d', 'x:d'], content),
        aside,
        junk(']', '] ]').map((text) => `<![CDATA[${text.replaceAll(']]>', ']] >')}]]>`),
        fc.constant('a > b'),
        ...more,
      ),
      { maxLength: 3 },
    )
    .map((parts) => parts.join(''));
const prolog = fc
  .tuple(fc.constantFrom('', '<?xml version="1.0"?>\n'), fc.option(fc.tuple(junk(']>', "'"), aside)))
  .map(
    ([declaration, subset]) =>
      declaration +
      (subset ? `<!DOCTYPE r [<!ENTITY e "${subset[0]}">${subset[1].startsWith('<!') ? subset[1] : ''}]>` : ''),
  );
const xml = fc
  .tuple(prolog, element(['r'], children(element(['dd', 'd:x', 'xd'], children()))))
  .map((parts) => parts.join(''));

/** The sections that saxes finds, or `undefined` if it finds the document ill-formed. */
function sectionsOf(document) {
  const sections = [];
  let inside = false;
  const parser = new SaxesParser();
  const addText = (text) => inside && (sections[sections.length - 1] += text);
  parser.on('opentag', ({ name }) => (inside ? addText('<') : (inside = /(^|:)d$/.test(name)) && sections.push('')));
  parser.on('closetag', () => (inside = false));
  parser.on('text', addText);
  parser.on('cdata', addText);
  try {
    parser.write(document).close();
  } catch {
    return undefined;
  }
  return sections.map(reference);
}

const save = fc.constantFrom(
  (text) => Buffer.from(text),
  (text) => utf16(`\ufeff${text}`),
  (text) => utf16(text, 'be'),
);

property('b64BetweenAll finds what saxes finds', [xml, save, sizes], (document, encode, chunkSizes) => {
  const result = runEverywhere(
    (lib) => lib.b64BetweenAll({ element: 'd', required: false }),
    encode(document),
    chunkSizes,
    asValues,
  );
  assert.deepEqual(
    [result.output.map((section) => Buffer.from(section)), result.ending],
    [sectionsOf(document), 'complete'],
  );
});

property(
  'b64Between ends alike everywhere on damaged XML, and as saxes does if that is still XML',
  [xml, edits(2, oneOfBytes('<>/!-[]?&#;"\'=d ')), sizes],
  (document, changes, chunkSizes) => {
    const input = damage(Buffer.from(document), changes);
    const { output, ending } = runEverywhere((lib) => lib.b64Between({ element: 'd' }), input, chunkSizes);
    runEverywhere((lib) => lib.b64Between('<d>', '</d >'), input, chunkSizes);
    // saxes does not check what a DOCTYPE holds.
    const sections = document.includes('<!DOCTYPE') ? undefined : sectionsOf(Buffer.from(input).toString());
    if (sections?.length === 0) assert.equal(ending, 'NOT_FOUND');
    else if (sections) assert.deepEqual(ending === 'complete' ? output : ending, sections[0] ?? 'INVALID_DATA');
  },
);

const word = (most) =>
  fc.string({ unit: fc.constantFrom('A', 'B', '-'), minLength: most > 4 ? 0 : 1, maxLength: most, size: 'max' });

property(
  'markers that are spelled in base64 digits are found as indexOf finds them',
  [word(4), word(4), word(60), sizes],
  (start, end, text, chunkSizes) => {
    const { output, ending } = runEverywhere((lib) => lib.b64Between(start, end), Buffer.from(text), chunkSizes);
    const from = text.indexOf(start) + start.length;
    const to = text.indexOf(end, from);
    const expected =
      from < start.length ? 'NOT_FOUND' : to < 0 ? 'TRUNCATED' : (reference(text.slice(from, to)) ?? 'INVALID_DATA');
    assert.deepEqual(ending === 'complete' ? output : ending, expected);
  },
);

property(
  'base64 and hex encode as Buffer does, and round-trip',
  [payload, fc.constantFrom('base64', 'base64url'), fc.nat(80), sizes],
  (bytes, alphabet, lineLength, chunkSizes) => {
    const digits = bytes.toString(alphabet);
    const lines = lineLength === 0 ? digits : (digits.match(new RegExp(`.{1,${lineLength}}`, 'g')) ?? []).join('\r\n');
    const base64 = runEverywhere(
      (lib) => lib.encodeBase64({ alphabet, lineLength, lineEnding: '\r\n' }),
      bytes,
      chunkSizes,
    ).output;
    const hex = runEverywhere((lib) => lib.encodeHex(), bytes, chunkSizes).output;
    assert.deepEqual([String(base64), String(hex)], [lines, bytes.toString('hex')]);
    assert.deepEqual(
      runEverywhere((lib) => lib.decodeBase64(), base64, chunkSizes),
      { output: bytes, ending: 'complete' },
    );
    assert.deepEqual(
      runEverywhere((lib) => lib.decodeHex(), hex, chunkSizes),
      { output: bytes, ending: 'complete' },
    );
  },
);
