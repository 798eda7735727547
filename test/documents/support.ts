import { map, pipe, toArray } from 'rxjs';
import { b64Parts } from 'rxjs-bytes';
import { checkChunkings } from 'rxjs-bytes/testing';
import { bytes, join, text } from '../support/streams.js';

/** Emits each part as its fields, with its bytes as `data`. */
export const wholeParts = (options) =>
  b64Parts(options, ({ fields, bytes$ }) =>
    bytes$.pipe(
      toArray(),
      map((chunks) => ({ ...fields, data: text(join(chunks)) })),
    ),
  );

/** The values, and then the code of the error if there is one. They must be the same under many chunkings. */
export async function outcome(document, operator) {
  const readable = map((value) => (value instanceof Uint8Array ? text(value) : value));
  const { values, error } = await checkChunkings(bytes(document), pipe(operator, readable), { runs: 3, frames: true });
  return error ? [...values, error.code ?? error] : values;
}

export const singleByte = (value) => Uint8Array.from(value, (character) => character.charCodeAt(0));
