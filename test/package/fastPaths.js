// Run beside the installed package, on any release of Node. It goes through each call that the native build makes
// into Node, often enough for V8 to optimize it: some releases only go wrong then.
import assert from 'node:assert/strict';
import { gunzipSync, gzipSync } from 'node:zlib';
import { from, lastValueFrom, toArray } from 'rxjs';
import * as core from 'rxjs-bytes';
import { fromFile, fromOutputStream, toFile } from 'rxjs-bytes/node';

const { collectBytes, fromBytes } = core;
const utf8 = (text) => new TextEncoder().encode(text);
const values = (source$) => lastValueFrom(source$.pipe(toArray()));
const same = (actual, expected, what) => assert.ok(Buffer.compare(actual, expected) === 0, `${what} is wrong`);

for (const word of ['plain ', 'café ', '€uro 😀 ']) {
  const lines = Array.from({ length: 30_000 }, (_, i) => word.repeat(i % 12) + i);
  const text = `${lines.join('\n')}\n`;
  const bytes = utf8(text);
  const pieces$ = from(lines.map((line) => [line, ''].join('\n')));

  same(await collectBytes(pieces$.pipe(core.encodeText())), bytes, 'encodeText');
  const utf16 = await collectBytes(pieces$.pipe(core.encodeText({ encoding: 'utf-16le' })));
  assert.ok(new TextDecoder('utf-16le').decode(utf16) === text, 'UTF-16 is wrong');
  const written$ = fromOutputStream(async (out) => lines.forEach((line) => out.write([line, ''].join('\n'))));
  same(await collectBytes(written$), bytes, 'fromOutputStream');

  for (const chunkSize of [100, 65_536]) {
    const chunks = (input) => fromBytes(input, { chunkSize });
    assert.ok((await values(chunks(bytes).pipe(core.decodeText()))).join('') === text, 'decodeText is wrong');
    assert.ok(String(await values(chunks(bytes).pipe(core.splitLines()))) === String(lines), 'splitLines is wrong');
    const base64 = utf8(Buffer.from(bytes).toString('base64'));
    same(await collectBytes(chunks(bytes).pipe(core.encodeBase64())), base64, 'encodeBase64');
    same(await collectBytes(chunks(base64).pipe(core.decodeBase64())), bytes, 'decodeBase64');
    same(await collectBytes(chunks(gzipSync(bytes)).pipe(core.inflateSafe())), bytes, 'inflateSafe');
    same(gunzipSync(await collectBytes(chunks(bytes).pipe(core.deflate()))), bytes, 'deflate');
  }

  await toFile(fromBytes(bytes, { chunkSize: 1000 }), 'copy');
  same(await collectBytes(fromFile('copy')), bytes, 'the file');
}
console.log(process.versions.node);
