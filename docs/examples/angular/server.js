// Serves the built app, and rows as gzipped NDJSON.
import { createServer } from 'node:http';
import { interval, map, take } from 'rxjs';
import { deflate, encodeText } from 'rxjs-bytes';
import { fromFile, toOutputStream } from 'rxjs-bytes/node';

const FILES = new Map([
  ['/', ['index.html', 'text/html']],
  ['/main.js', ['main.js', 'text/javascript']],
]);

export function serve(texts$, port) {
  return createServer((request, response) => {
    const send = (type, bytes$) =>
      toOutputStream(bytes$, response.setHeader('Content-Type', type)).catch((error) => console.log(error.message));
    const [file, type] = FILES.get(request.url) ?? [];
    if (file) return send(type, fromFile(new URL(`dist/browser/${file}`, import.meta.url)));
    if (request.headers.authorization !== 'Bearer example') return response.writeHead(401).end();
    if (request.url !== '/api/rows') return response.writeHead(404).end();
    const lines$ = texts$.pipe(map((text) => `${JSON.stringify({ text })}\n`));
    send('application/gzip', lines$.pipe(encodeText(), deflate({ flush: true })));
  }).listen(port, '127.0.0.1');
}

if (process.argv[1] === import.meta.filename) {
  const port = process.env.PORT ?? 4200;
  serve(
    interval(300).pipe(
      take(20),
      map((n) => `Row ${n + 1} 🎈`),
    ),
    port,
  );
  console.log(`http://127.0.0.1:${port}`);
}
