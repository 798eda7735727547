import { gzipSync } from 'node:zlib';

const MiB = 1 << 20;
const LINES = Buffer.from(Array.from({ length: 20_000 }, (_, i) => `line ${i}\n`).join(''));
const GZIP = gzipSync(LINES);
const ENCODED = { 'Content-Encoding': 'gzip' };

const firstHalf = (body) => body.subarray(0, body.length >> 1);

/** Sends half of the body, and closes the connection. */
const cut = (body, headers) => (_, response) =>
  response.writeHead(200, headers).write(firstHalf(body), () => response.destroy());

/** The responses that `inside/fetchLimits.ts` asks for. */
export function createRoutes() {
  const sent = { large: 0, ranges: 0 };
  return {
    '/sent': (_, response) => response.end(JSON.stringify(sent)),
    '/lines': (_, response) => response.end(LINES),
    '/cut/length': cut(LINES, { 'Content-Length': LINES.length }),
    '/cut/chunked': cut(LINES, {}),
    '/cut/encoded-length': cut(GZIP, { ...ENCODED, 'Content-Length': GZIP.length }),
    '/cut/encoded-chunked': cut(GZIP, ENCODED),
    '/cut/gzip': cut(GZIP, {}),
    '/half/encoded': (_, response) => response.writeHead(200, ENCODED).end(firstHalf(GZIP)),
    '/half/gzip': (_, response) => response.end(firstHalf(GZIP)),
    '/large'(_, response) {
      response.writeHead(200, { 'Content-Type': 'application/octet-stream', 'Cache-Control': 'no-store' });
      response.end(Buffer.alloc(64 * MiB), () => (sent.large = 64 * MiB));
    },
    '/ranges'({ headers }, response) {
      const [first, last] = headers.range.match(/\d+/g).map(Number);
      const part = LINES.subarray(first, last + 1);
      const range = `bytes ${first}-${first + part.length - 1}/${LINES.length}`;
      if (!['*', '"1"'].includes(headers['if-match'])) return response.writeHead(412).end();
      sent.ranges++;
      response.writeHead(206, { ETag: '"1"', 'Content-Range': range, 'Content-Length': part.length }).end(part);
    },
  };
}
