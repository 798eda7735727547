// Takes the base64 out of an XML document, plain or gzipped, in constant memory.
//   npm run demo                                   on a sample that it makes
//   npm run demo -- <file> [element] [output]      on your own file
import { createHash } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { concat, tap } from 'rxjs';
import { b64Between, deflate, encodeBase64, fromBytes, inflateSafe } from 'rxjs-bytes';
import { fromFile, toFile } from 'rxjs-bytes/node';

const SAMPLE_ELEMENT = 'EmbeddedDocumentBinaryObject';

function samplePdf() {
  const drawing = 'BT /F1 24 Tf 40 80 Td (Hello from rxjs-bytes) Tj ET';
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    '<</Type/Page/Parent 2 0 R/MediaBox[0 0 320 180]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>',
    `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
  ];
  let body = '%PDF-1.4\n';
  let index = 'xref\n0 6\n0000000000 65535 f \n';
  objects.forEach((object, i) => {
    index += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${i + 1} 0 obj\n${object}\nendobj\n`;
  });
  return `${body}${index}trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`;
}

async function makeSample(path) {
  const invoice$ = concat(
    fromBytes(`<?xml version="1.0"?>\n<Invoice xmlns:cbc="urn:example"><cbc:${SAMPLE_ELEMENT}>`),
    fromBytes(samplePdf()).pipe(encodeBase64({ lineLength: 76 })),
    fromBytes(`</cbc:${SAMPLE_ELEMENT}></Invoice>\n`),
  );
  await toFile(invoice$.pipe(deflate()), path);
  return path;
}

const [file, element = file ? undefined : SAMPLE_ELEMENT, target] = process.argv.slice(2);
// npm runs scripts in the package's folder; paths are meant from where the user stands.
const fromUser = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const scratch = target ? undefined : mkdtempSync(join(tmpdir(), 'rxjs-bytes-demo-'));
const input = file ? fromUser(file) : await makeSample(join(scratch, 'invoice.xml.gz'));
const output = target ? fromUser(target) : join(scratch, file ? 'extracted.bin' : 'invoice.pdf');

try {
  const hash = createHash('sha256');
  const content$ = fromFile(input).pipe(
    inflateSafe({ format: 'maybe-gzip' }),
    b64Between({ element }),
    tap((chunk) => hash.update(chunk)),
  );
  const size = await toFile(content$, output);
  console.log(`read    ${input}\nwrote   ${output}\nbytes   ${size}\nSHA-256 ${hash.digest('hex')}`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
