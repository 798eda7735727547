import type { OperatorFunction } from 'rxjs';
import type { ByteChunk } from '../bytes/bytes.js';
import { ByteStreamError, quote } from '../bytes/error.js';
import { driveLines, type LineParser } from './lines/lineCodec.js';
import { lineRules, type SplitLinesOptions } from './splitLines.js';

const OPERATOR = 'parseNdjson';
/** How V8, Firefox and WebKit word it. Any other wording only costs the hint. */
const PLACE_OF_ERROR = /at position (\d+)|at line 1 column (\d+)|(?:^Unexpected|Unrecognized) token '(.)'/u;

/** Whether the text is made of JSON's tokens, and stops inside a string, array or object. */
function looksCutOff(text: string): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (inString && character === '\\') at++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if ('{['.includes(character)) depth++;
    else if ('}]'.includes(character)) depth--;
    else if (!' \t,:+-.0123456789Etruefalsn'.includes(character)) return false;
  }
  return inString || depth > 0;
}

/** The engine's own message is not used whole, because it can hold any amount of raw input. */
function hintFor(json: string, cause: unknown): string {
  if (json.includes('\0')) return ". It holds NULs: if it is UTF-16, set encoding to 'utf-16le' or 'utf-16be'";
  if (json === '[' || json === '{')
    return '. NDJSON has one whole value on each line, and this looks like a JSON document. parseJsonArray reads the items of an array';
  const [, position, column, token] = PLACE_OF_ERROR.exec((cause as Error).message) ?? [];
  const found = token ?? json[position ? Number(position) : Number(column) - 1];
  return found ? `. It has an unexpected ${quote(found)}` : '';
}

class JsonLines<T> implements LineParser<T> {
  line(text: string, start: number, end: number, line: number, terminated: boolean): T | undefined {
    // Files joined with `cat` have a byte order mark at the start of each, and `trim` takes that too.
    const json = text.slice(start, end).trim();
    if (json === '') return undefined;
    try {
      return JSON.parse(json) as T;
    } catch (cause) {
      const cutOff = !terminated && looksCutOff(json);
      const problem = cutOff ? `cut off: ${quote(json)}` : `not JSON: ${quote(json)}${hintFor(json, cause)}`;
      const code = cutOff ? 'TRUNCATED' : 'INVALID_DATA';
      throw new ByteStreamError(code, OPERATOR, `line ${line} is ${problem}`, { line, cause });
    }
  }
}

/**
 * Emits the JSON value of each line, and skips blank lines.
 *
 * ```text
 * --{"a"--:1}\n--2--|
 * --------{a:1}-----(2|)
 * ```
 *
 * @example
 * fromFile('events.ndjson').pipe(parseNdjson<Event>());
 */
export function parseNdjson<T = unknown>(options: SplitLinesOptions = {}): OperatorFunction<ByteChunk | string, T> {
  return driveLines(OPERATOR, options, lineRules(OPERATOR, options), () => new JsonLines<T>());
}
