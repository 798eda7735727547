import { DEFAULT_MAX_BUFFER_BYTES } from '../../bytes/limits.js';
import { delimiterBytes } from '../../bytes/matcher.js';
import { checkChoice, checkLimit } from '../../bytes/options.js';
import { type DocumentOptions, type DocumentSettings, readDocumentOptions } from '../input/documentOptions.js';
import { type KeyOptions, readKey } from '../json/keyPath.js';
import type { PathSelector } from './pathMatcher.js';

/** Says which parts of an XML or JSON document are base64 sections. */
export interface B64Selector extends DocumentOptions, KeyOptions {
  /** An XML element by the end of its path, as in `'resource/data'`. A leading `/` starts at the root. */
  element?: string;
  /** Only elements with these attribute values. */
  where?: Readonly<Record<string, string>>;
  /** The base64 is in this attribute. Elements without it are passed over. */
  attribute?: string;
  /** `'skip'` takes the element's own text, past any child elements. Default `'error'`. */
  children?: 'error' | 'skip';
  /** With `key`: the strings of an array are one section. Default false. */
  join?: boolean;
}

export interface SectionOptions {
  /** Take only one alphabet, right padding, and white space between groups of four. Default false. */
  strict?: boolean;
  /** How many decoded bytes of a section may be held. Default 256 MiB. */
  maxSectionBytes?: number;
}

interface SectionSettings {
  strict: boolean;
  maxSectionBytes: number;
}

export interface ElementTarget extends SectionSettings, DocumentSettings {
  syntax: 'xml';
  element: string | undefined;
  path: PathSelector;
  where: [name: string, value: string][];
  attribute: string | undefined;
  skipsChildren: boolean;
  /** False for a lone element name. No list of open elements is kept then, so end tags go unchecked. */
  tracksPath: boolean;
}

export interface KeyTarget extends SectionSettings, DocumentSettings {
  syntax: 'json';
  path: PathSelector;
  join: boolean;
}

export interface MarkerTarget extends SectionSettings {
  syntax: 'text' | 'bytes';
  start: Uint8Array;
  end: Uint8Array;
  isPem: boolean;
}

export type TreeTarget = ElementTarget | KeyTarget;
export type Target = TreeTarget | MarkerTarget;
export type Marker = string | Uint8Array;

export const isXmlName = (name: string): boolean => /^[^\s<>/"'=&@[\]()*]+$/.test(name) && !/^\.\.?$/.test(name);

function checkString(operator: string, option: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw new TypeError(`${operator}: ${option} must be a string`);
}

function checkName(operator: string, option: string, name: unknown): string {
  if (isXmlName(checkString(operator, option, name))) return name as string;
  throw new RangeError(`${operator}: ${option} takes XML names, such as 'Doc' or 'cbc:Doc', with no brackets or @`);
}

function readSectionOptions(operator: string, options: SectionOptions): SectionSettings {
  const { strict = false, maxSectionBytes } = options;
  return {
    strict,
    maxSectionBytes: checkLimit(operator, 'maxSectionBytes', maxSectionBytes ?? DEFAULT_MAX_BUFFER_BYTES),
  };
}

export function readSelector(operator: string, options: B64Selector & SectionOptions, needsPath = false): TreeTarget {
  const { element, where = {}, attribute, key, join = false } = options;
  const skipsChildren = checkChoice(operator, 'children', options.children ?? 'error', ['error', 'skip']) === 'skip';
  // By value, so that spelling out a default changes nothing.
  const needsMoreThanName = skipsChildren || attribute != null || Object.keys(where ?? {}).length > 0;
  if (key === undefined ? join || options.fromRoot : element != null || needsMoreThanName) {
    throw new TypeError(
      `${operator}: key, join and fromRoot are for JSON, and element, where, attribute and children for XML`,
    );
  }
  // Object.assign, because a spread would take as long as reading a small document.
  const settings = Object.assign(readSectionOptions(operator, options), readDocumentOptions(operator, options));
  if (key !== undefined)
    return Object.assign(settings, { syntax: 'json' as const, path: readKey(operator, options), join });

  if (typeof where !== 'object') throw new TypeError(`${operator}: where must be an object`);
  const steps = element === undefined ? [] : checkString(operator, 'element', element).replace(/^\//, '').split('/');
  for (const step of steps) checkName(operator, 'element', step);
  const tracksPath = needsPath || needsMoreThanName || !!element?.includes('/');
  // With no list of open elements, depth costs no memory.
  if (!tracksPath && options.maxDepth === undefined) settings.maxDepth = Infinity;
  return Object.assign(settings, {
    syntax: 'xml' as const,
    element,
    path: { steps, depth: element?.startsWith('/') ? steps.length : undefined },
    where: Object.entries(where).map(([name, value]): [string, string] => [
      checkName(operator, 'where', name),
      checkString(operator, `where.${name}`, value),
    ]),
    attribute: attribute === undefined ? undefined : checkName(operator, 'attribute', attribute),
    skipsChildren,
    tracksPath,
  });
}

/** Sorts out the three call shapes of `b64Between` and `b64BetweenAll`. */
export function readArguments<Options extends SectionOptions>(
  operator: string,
  first: Marker | (Options & B64Selector) | undefined,
  end: Marker | undefined,
  options: Options | undefined,
): [Target, Partial<Options>] {
  if (typeof first !== 'string' && !ArrayBuffer.isView(first) && end === undefined) {
    return [readSelector(operator, first ?? {}), first ?? {}];
  }
  const start = delimiterBytes(operator, 'start', first as Marker);
  const target: MarkerTarget = {
    syntax: typeof first === 'string' && typeof end === 'string' ? 'text' : 'bytes',
    start,
    end: delimiterBytes(operator, 'end', end as Marker),
    isPem: /--|BEGIN/.test(String.fromCharCode(...start.subarray(0, 80))),
    ...readSectionOptions(operator, options ?? {}),
  };
  return [target, options ?? {}];
}
