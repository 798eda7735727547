// Seeded inputs, the same in Node and in the browser.
export const MiB = 1 << 20;

function seeded(state) {
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
}

/** Incompressible, as a PDF or an image is. */
export function binary(size) {
  return new Uint8Array(new Uint32Array(size / 4).map(seeded(1)).buffer);
}

/** Log lines of about 80 bytes, which gzip to about a fifth. */
export function logText(size, extraWords = []) {
  const random = seeded(2);
  const words =
    'request served cache miss user session timeout retry upstream closed opened GET POST /api/items /health'
      .split(' ')
      .concat(extraWords);
  const lines = [];
  for (let length = 0; length < size; length += lines.at(-1).length) {
    const message = Array.from({ length: 3 + (random() % 8) }, () => words[random() % words.length]).join(' ');
    lines.push(`${new Date(1.7e12 + lines.length * 37).toISOString()} ${random() % 1000} ${message}\n`);
  }
  return lines.join('');
}

export function chunksOf(input, size) {
  const chunks = [];
  for (let at = 0; at < input.length; at += size) chunks.push(input.subarray(at, at + size));
  return chunks;
}
