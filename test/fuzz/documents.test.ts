import assert from 'node:assert/strict';
import { TextDecoder as StandardDecoder } from '@exodus/bytes/encoding.js';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { catchError, from, map, of, toArray } from 'rxjs';
import { SaxesParser } from 'saxes';
import { noise, record, utf16 } from '../support/streams.js';
import { asValues, native, runEverywhere } from './bothPlatforms.js';
import { cut, damage, edits, oneOfBytes, property, sizes } from './property.js';

// The models read a whole tree from saxes or JSON.parse. A node has a name, a parent, and a place in the document.

const digits = fc
  .tuple(fc.oneof(fc.nat(6), fc.nat(400)), fc.nat())
  .map(([length, seed]) => Buffer.from(noise(length, seed)).toString('base64'));
const some = (arbitrary, maxLength) => fc.array(arbitrary, { maxLength, size: 'max' });
const names = fc.constantFrom('a', 'd', 'd', 'é');
const save = fc.constantFrom(
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => utf16(`\ufeff${text}`),
);

function decoded(text) {
  const bare = text.replace(/^\s*data:[^,]*;base64,/, '').replace(/[ \t\r\n\f]/g, '');
  if (!/^(?:[\w+/-]{2}(?:==|[\w+/-]=|[\w+/-]{2}))*(?:[\w+/-]{2,3})?$/.test(bare)) return 'INVALID_DATA';
  return bare.replace(/[^=]+=*/g, (group) => Buffer.from(group, 'base64').toString('hex'));
}

const ancestor = (node, up) => (up === 0 ? node : node && ancestor(node.parent, up - 1));
const isUnder = (node, others) => !!node.parent && (others.includes(node.parent) || isUnder(node.parent, others));
const endsWith = (node, steps) => steps.toReversed().every((step, up) => ancestor(node, up)?.name === step);

/** Of the values that were whole before the section, the last. Else the first. */
function nearest(section, { up, down }, values) {
  const anchor = ancestor(section, up);
  const matches = values
    .filter(({ node }) => anchor && endsWith(node, down) && ancestor(node, down.length) === anchor)
    .sort((a, b) => a.place - b.place);
  return (matches.findLast(({ place }) => place <= section.place) ?? matches[0])?.value.trim();
}

const partsBy = (options) => (lib) =>
  lib.b64Parts({ ...options, required: false }, ({ fields, bytes$ }) =>
    bytes$.pipe(
      toArray(),
      map((chunks) => Buffer.concat(chunks).toString('hex')),
      catchError((error) => of(error.code)),
      map((data) => [data, ...Object.values(fields)]),
    ),
  );

const pathOf = ({ up, down, attribute }) => [...Array(up).fill('..'), ...down, ...(attribute ? [`@${attribute}`] : [])];
const fieldsOf = (paths) => Object.fromEntries(paths.map((path, i) => [`f${i}`, pathOf(path).join('/')]));

const xmlWords = fc.constantFrom('1', '2', ' x\r\ny ', '&amp;&#x20ac;', '😀>', '', 'data:a/b;base64,QQ==');
const xmlAttributes = fc
  .uniqueArray(fc.tuple(fc.constantFrom('n', 't', 'v'), fc.oneof(xmlWords, digits), fc.constantFrom('"', "'")), {
    selector: ([name]) => name,
    maxLength: 3,
  })
  .map((all) => all.map(([name, value, quote]) => ` ${name}=${quote}${value}${quote}`).join(''));
const xmlLeaf = fc.oneof(digits, xmlWords, fc.constantFrom('<![CDATA[&lt;<d>]]]>', '<!--<d>-->', '<?p <a>?>', '\r\n'));
const xmlElement = (depth) =>
  fc
    .tuple(
      fc.constantFrom('', '', 'x:'),
      names,
      xmlAttributes,
      some(depth ? fc.oneof(xmlLeaf, { arbitrary: xmlElement(depth - 1), weight: 3 }) : xmlLeaf, depth ? 4 : 2),
    )
    .map(([prefix, name, attributes, inside]) =>
      inside.length
        ? `<${prefix}${name}${attributes}>${inside.join('')}</${prefix}${name}>`
        : `<${prefix}${name}${attributes}/>`,
    );
// Short paths and many fields, so that most cases find something.
const steps = fc.oneof({ arbitrary: fc.tuple(names), weight: 3 }, fc.tuple(names, names));
const several = (field) => fc.array(field, { minLength: 6, maxLength: 6 });
const xmlSelector = fc.record({
  steps,
  rooted: fc.constantFrom(false, false, false, true),
  attribute: fc.constantFrom(undefined, 'v'),
  where: fc.constantFrom({}, {}, { t: '1' }),
});
const xmlField = fc
  .record({ up: fc.nat(2), down: some(names, 2), attribute: fc.constantFrom(undefined, 'n', 't') })
  .filter(({ down, attribute }) => down.length > 0 || attribute);

function xmlNodes(document) {
  const nodes = [];
  let [open, place] = [undefined, 0];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) =>
    nodes.push((open = { name: name.replace('x:', ''), attributes, parent: open, text: '', place: place++ })),
  );
  parser.on('closetag', () => ([open.end, open] = [place++, open.parent]));
  for (const event of ['text', 'cdata']) parser.on(event, (text) => open && (open.text += text));
  parser.write(document).close();
  return nodes;
}

function xmlModel(document, { steps, rooted, attribute, where }, paths) {
  const nodes = xmlNodes(document);
  const selected = nodes.filter(
    (node) =>
      endsWith(node, steps) &&
      !(rooted && ancestor(node, steps.length)) &&
      Object.entries(where).every(([name, value]) => node.attributes[name] === value) &&
      (!attribute || attribute in node.attributes),
  );
  const sections = attribute ? selected : selected.filter((node) => !isUnder(node, selected));
  const valuesFor = (name) =>
    nodes
      .filter((node) => (name ? name in node.attributes : attribute || !sections.includes(node)))
      .map((node) =>
        name ? { node, value: node.attributes[name], place: node.place } : { node, value: node.text, place: node.end },
      );
  return sections.map((node) => {
    const data = decoded(attribute ? node.attributes[attribute] : node.text);
    const isElsewhere = !attribute && Object.values(node.attributes).some((value) => /^data:|^[\w+/]{256}/.test(value));
    return [
      data || (isElsewhere ? 'INVALID_DATA' : ''),
      ...paths.map((path) => nearest(node, path, valuesFor(path.attribute))),
    ];
  });
}

const xmlOptions = ({ steps, rooted, attribute, where }, paths) => ({
  element: (rooted ? '/' : '') + steps.join('/'),
  attribute,
  where,
  children: 'skip',
  fields: fieldsOf(paths),
});

property(
  'b64Parts finds the sections and fields that saxes shows',
  [xmlElement(3), xmlSelector, several(xmlField), save, sizes],
  (document, selector, paths, encode, chunkSizes) => {
    const result = runEverywhere(partsBy(xmlOptions(selector, paths)), encode(document), chunkSizes, asValues);
    assert.deepEqual(result, { output: xmlModel(document, selector, paths), ending: 'complete' });
  },
);

const smallLimits = fc.record({ maxFieldBytes: fc.nat(700), maxSectionBytes: fc.nat(700) });

property(
  'b64Parts ends alike everywhere on damaged XML, and never well on cut XML',
  [xmlElement(2), xmlSelector, some(xmlField, 3), smallLimits, edits(2, oneOfBytes('<>/!-[]?&#;"\'=d \xff')), sizes],
  (document, selector, paths, limits, changes, chunkSizes) => {
    const [whole, options] = [Buffer.from(document), xmlOptions(selector, paths)];
    const input = damage(whole, changes);
    const { ending } = runEverywhere(partsBy({ ...options, ...limits }), input, chunkSizes, asValues);
    const isCut = input.length > 0 && input.length < whole.length && whole.subarray(0, input.length).equals(input);
    if (isCut) assert.match(ending, /TRUNCATED|LIMIT/);
  },
);

// Elsewhere an escaped quote or backslash fails a section at once. Only in a data: URL does the reading go on after it.
const dataUrl = fc
  .tuple(some(fc.constantFrom('a', ';', '=', '"', '"', '\\', '/', ' ', 'é'), 5), digits)
  .map(([header, data]) => `data:a/b;${header.join('')};base64,${data}`);
const jsonScalar = fc.oneof(
  { arbitrary: digits, weight: 3 },
  dataUrl,
  fc.constantFrom(null, true, false, 0, -12.5, 1e21, ' "d":\\\n', '😀', 'QUJD\r\nRA==', 'data:a/b;base64,QQ=='),
);
const jsonValue = (depth) => {
  if (depth === 0) return jsonScalar;
  const inner = jsonValue(depth - 1);
  const object = some(fc.tuple(names, inner), 4).map(Object.fromEntries);
  return fc.oneof(jsonScalar, some(inner, 3), { arbitrary: object, weight: 3 });
};
const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const spellJson = fc.constantFrom(
  (value) => JSON.stringify(value),
  (value) => JSON.stringify(value, null, '\t').replaceAll('\n', '\r\n').replaceAll('/', '\\/'),
  (value) => JSON.stringify(value, null, 1).replace(/(?<!1e)\+|[=é]/g, escape),
);
const jsonField = fc.record({ up: fc.integer({ min: 1, max: 3 }), down: steps });

function jsonNodes(value, name, parent, nodes = []) {
  if (Array.isArray(value)) {
    for (const item of value) jsonNodes(item, name, parent, nodes);
    return nodes;
  }
  const node = { name, parent, value, place: nodes.length };
  nodes.push(node);
  if (typeof value === 'object') for (const key in value) jsonNodes(value[key], key, node, nodes);
  return nodes;
}

property(
  'b64Parts finds the sections and fields that JSON.parse shows',
  [fc.tuple(jsonValue(3), jsonValue(3), jsonValue(3)), spellJson, steps, several(jsonField), save, sizes],
  (value, spell, key, paths, encode, chunkSizes) => {
    const document = spell(value);
    const nodes = jsonNodes(JSON.parse(document));
    const sections = nodes.filter((node) => typeof node.value === 'string' && endsWith(node, key));
    const values = nodes
      .filter((node) => typeof node.value !== 'object' && !sections.includes(node))
      .map((node) => ({ node, value: String(node.value), place: node.place }));
    const output = sections.map((node) => [decoded(node.value), ...paths.map((path) => nearest(node, path, values))]);
    const result = runEverywhere(partsBy({ key, fields: fieldsOf(paths) }), encode(document), chunkSizes, asValues);
    assert.deepEqual(result, { output, ending: 'complete' });
  },
);

const jsonEdits = edits(2, oneOfBytes('{}[]",:\\/u01.e-+ \n\ttn'));

function parsed(input) {
  try {
    return { value: JSON.parse(Buffer.from(input).toString()) };
  } catch {
    return undefined;
  }
}

property(
  'b64Parts reads damaged JSON to its end exactly when JSON.parse does',
  [jsonValue(3), spellJson, steps, some(jsonField, 2), smallLimits, jsonEdits, sizes],
  (value, spell, key, paths, limits, changes, chunkSizes) => {
    const input = damage(Buffer.from(spell(value)), changes);
    runEverywhere(partsBy({ key, fields: fieldsOf(paths), join: true, ...limits }), input, chunkSizes, asValues);
    const { ending } = runEverywhere(partsBy({ key }), input, chunkSizes, asValues);
    assert.match(ending, parsed(input) ? /complete/ : /INVALID_DATA|TRUNCATED/);
  },
);

function itemsUnder(key, value, path = []) {
  if (Array.isArray(value)) {
    const isSelected = key.every((step, i) => path.at(i - key.length) === step);
    return isSelected ? value : value.flatMap((item) => itemsUnder(key, item, path));
  }
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) => itemsUnder(key, inner, [...path, name]));
}

property(
  'parseJsonArray finds the items that JSON.parse shows under a key',
  [jsonValue(4), spellJson, steps, save, sizes],
  (value, spell, key, encode, chunkSizes) => {
    const operator = (lib) => lib.parseJsonArray({ key, required: false });
    assert.deepEqual(runEverywhere(operator, encode(spell(value)), chunkSizes, asValues), {
      output: itemsUnder(key, JSON.parse(spell(value))),
      ending: 'complete',
    });
  },
);

property(
  'parseJsonArray takes exactly the arrays that JSON.parse takes',
  [some(fc.jsonValue({ maxDepth: 2 }), 5), fc.nat(1), jsonEdits, fc.nat(60), sizes],
  (items, indent, changes, maxItemBytes, chunkSizes) => {
    const input = damage(Buffer.from(JSON.stringify(items, null, indent)), changes);
    runEverywhere((lib) => lib.parseJsonArray({ maxItemBytes }), input, chunkSizes, asValues);
    const { output, ending } = runEverywhere((lib) => lib.parseJsonArray(), input, chunkSizes, asValues);
    const expected = parsed(input)?.value;
    assert.deepEqual(ending === 'complete' ? output : undefined, Array.isArray(expected) ? expected : undefined);
  },
);

const wideText = fc.string({
  unit: fc.constantFrom('a', '0', ' ', '表', 'ソ', '功', '😀', '\ufffd'),
  size: 'max',
  maxLength: 9,
});
const wideEncoding = fc.constantFrom('shift_jis', 'euc-jp', 'gb18030', 'big5', 'euc-kr', 'utf-16le', 'utf-16be');

property(
  'parseJsonArray takes exactly the text that a strict decoder takes',
  [some(wideText, 4), wideEncoding, edits(2), sizes],
  (items, encoding, changes, chunkSizes) => {
    const input = Buffer.concat([
      damage(iconv.encode(JSON.stringify(items).slice(0, -1), encoding), changes),
      iconv.encode(' ]', encoding),
    ]);
    const log = record(from(cut(input, chunkSizes)).pipe(native.parseJsonArray({ encoding, bom: false })));
    let expected;
    try {
      expected = JSON.parse(new StandardDecoder(encoding, { fatal: true }).decode(input));
    } catch {
      // It must fail then.
    }
    assert.deepEqual(log.ending === 'complete' ? log.values : undefined, expected);
  },
);

property(
  'the offset of a fault counts the bytes of the input, in any encoding',
  [wideText, wideEncoding, digits, sizes],
  (text, encoding, data, chunkSizes) => {
    const before = iconv.encode(`<d a="${text}">${data}`, encoding);
    const input = Buffer.concat([before, iconv.encode('*</d>', encoding)]);
    const { error } = record(from(cut(input, chunkSizes)).pipe(native.b64Between({ encoding })));
    assert.equal(error.offset, before.length);
  },
);

const row = fc.record({ a: fc.constantFrom(1, '},{', '"}],[{', 'é', [{}, { b: [[2]] }], {}) }, { requiredKeys: [] });

property(
  'parseJsonArray gives the same for rows that it takes in runs as for those that it scans',
  [some(row, 12), jsonEdits, fc.integer({ min: 2, max: 40 }), fc.integer({ min: 10, max: 90 })],
  (rows, changes, maxDepth, maxItemBytes) => {
    const input = damage(Buffer.from(JSON.stringify({ rows, other: rows })), changes);
    const operator = (lib) => lib.parseJsonArray({ key: 'rows', maxDepth, maxItemBytes });
    assert.deepEqual(runEverywhere(operator, input, [5000], asValues), runEverywhere(operator, input, [1], asValues));
  },
);

property(
  'strict takes exactly one alphabet in whole groups',
  [digits, fc.constantFrom(4, 6, 64, 1000), edits(2, oneOfBytes('=-_+ \nA')), sizes],
  (text, width, changes, chunkSizes) => {
    const input = Buffer.from(damage(Buffer.from(text.replace(new RegExp(`.{${width}}`, 'g'), '$&\r\n')), changes));
    const groups = (digit) => new RegExp(`^\\s*(${digit}{4}\\s*)*(${digit}{2}(${digit}|=)=\\s*)?$`).test(input);
    const isValid = groups('[A-Za-z0-9+/]') || groups('[\\w-]');
    const { output, ending } = runEverywhere((lib) => lib.decodeBase64({ strict: true }), input, chunkSizes);
    assert.deepEqual(ending === 'complete' && output, isValid && Buffer.from(input.toString(), 'base64'));
  },
);
