import { isXmlName, type TreeTarget } from '../selection/selector.js';

/** A path from a section, as in `'../@name'`, or its steps, for a JSON key that holds a slash. */
export type FieldPath = string | readonly string[];

/** The path that stands for the media type of a `data:` URL. */
const MEDIA_TYPE = 'mediaType()';

/** A field of a part: go `up` from the section to its anchor, then `down`. */
export interface FieldRule {
  name: string;
  isMediaType: boolean;
  up: number;
  down: number;
  /** What the path of a match ends with: all that the selector says of the anchor, then the steps down. */
  steps: readonly string[];
  /** How long the path of a match is, if the selector starts at the root. */
  depth: number | undefined;
  attribute: string | undefined;
}

function readRule(operator: string, name: string, path: unknown, target: TreeTarget): FieldRule {
  const all: unknown = typeof path === 'string' ? path.split('/') : path;
  if (!Array.isArray(all) || !all.every((step) => typeof step === 'string')) {
    throw new TypeError(`${operator}: fields.${name} must be a string or an array of strings`);
  }
  let up = 0;
  while (all[up] === '..') up++;
  const down = all.slice(up);
  const isXml = target.syntax === 'xml';
  const isMediaType = path === MEDIA_TYPE;
  const attribute = isXml && down.at(-1)?.startsWith('@') ? down.pop()?.slice(1) : undefined;
  const names = attribute === undefined ? down : [...down, attribute];
  if (!isMediaType && (names.length === 0 || (isXml ? !names.every(isXmlName) : up === 0))) {
    const examples = isXml ? "'@name', '../mime' or '../type/@value'" : "'../name' or '../../meta/name'";
    throw new RangeError(`${operator}: fields.${name} must be a path such as ${examples}, not ${JSON.stringify(path)}`);
  }
  const { steps, depth } = target.path;
  return {
    name,
    isMediaType,
    up,
    down: down.length,
    steps: [...steps.slice(0, Math.max(0, steps.length - up)), ...down],
    depth: depth === undefined ? undefined : depth - up + down.length,
    attribute,
  };
}

export function readFields(operator: string, fields: unknown, target: TreeTarget): FieldRule[] {
  if (typeof fields !== 'object' || fields === null || Array.isArray(fields)) {
    throw new TypeError(`${operator}: fields must be an object, such as { name: '@filename' }`);
  }
  return Object.entries(fields).map(([name, path]) => readRule(operator, name, path, target));
}
