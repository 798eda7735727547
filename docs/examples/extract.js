// Takes the base64 out of an XML document, plain or gzipped, in constant memory.
//   npm run demo                                        the PDF of a sample that it makes
//   npm run demo -- <file> [element] [output.ext]       the first section of your own file
//   npm run demo -- <file> <element> <folder> [field]   every section, named by the field (default @filename)
// A new folder with a dot in its name needs a slash at its end.
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join, parse, resolve } from 'node:path';
import { concat, tap } from 'rxjs';
import { b64Between, b64Parts, deflate, encodeBase64, fromBytes, inflateSafe } from 'rxjs-bytes';
import { fromFile, toFile } from 'rxjs-bytes/node';

const SAMPLE_ELEMENT = 'EmbeddedDocumentBinaryObject';
// A file system takes 255, and a copy's number needs some.
const MAX_NAME_BYTES = 224;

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
  const attachment = (name, type, content) =>
    concat(
      fromBytes(`<cbc:${SAMPLE_ELEMENT} filename="${name}" mimeCode="${type}">`),
      fromBytes(content).pipe(encodeBase64({ lineLength: 76 })),
      fromBytes(`</cbc:${SAMPLE_ELEMENT}>\n`),
    );
  const invoice$ = concat(
    fromBytes('<?xml version="1.0"?>\n<Invoice xmlns:cbc="urn:example">\n'),
    attachment('timesheet.csv', 'text/csv', 'day,hours\nMonday,8\n'),
    attachment('invoice.pdf', 'application/pdf', samplePdf()),
    fromBytes('</Invoice>\n'),
  );
  await toFile(invoice$.pipe(deflate()), path);
  return path;
}

/** The last step of the name, without what hides a file, moves a terminal's cursor or means a device on Windows. */
function safeName(name = '') {
  const last = name.split(/[/\\]/).at(-1);
  const characters = [...last.replace(/[\p{C}<>:"|?*]/gu, '_')].slice(-MAX_NAME_BYTES);
  while (Buffer.byteLength(characters.join('')) > MAX_NAME_BYTES) characters.shift();
  return characters
    .join('')
    .replace(/^[.\s-]+|[.\s]+$/g, '')
    .replace(/^(?=(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$))/i, '_');
}

/** The last number that each name was given, so that many parts of one name do not try them all again. */
const copies = new Map();

/** Creates an empty file under a name that nothing in the folder has, not even a link. */
function claim(folder, fileName) {
  const { name, ext } = parse(fileName);
  for (let copy = (copies.get(fileName) ?? 0) + 1; ; copy++) {
    const path = join(folder, copy === 1 ? fileName : `${name} (${copy})${ext}`);
    try {
      writeFileSync(path, '', { flag: 'wx' });
      if (copy > 1) copies.set(fileName, copy);
      return path;
    } catch (error) {
      if (error.code !== 'EEXIST') throw error;
    }
  }
}

async function save(bytes$, path) {
  const hash = createHash('sha256');
  const size = await toFile(bytes$.pipe(tap((chunk) => hash.update(chunk))), path);
  console.log(`wrote   ${path}\nbytes   ${size}\nSHA-256 ${hash.digest('hex')}`);
}

function saveEach(element, field, folder) {
  return b64Parts({ element, fields: { name: field } }, ({ index, fields, bytes$ }) => {
    mkdirSync(folder, { recursive: true });
    const path = claim(folder, safeName(fields.name) || `part-${index + 1}.bin`);
    return save(bytes$, path).catch((error) => {
      rmSync(path);
      throw error;
    });
  });
}

const isFolder = (path) => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? extname(path) === '';

const [file, element, target, field] = process.argv.slice(2);
// npm runs scripts in the package's folder; paths are meant from where the user stands.
const fromUser = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const scratch = target ? undefined : mkdtempSync(join(tmpdir(), 'rxjs-bytes-demo-'));
const input = file ? fromUser(file) : await makeSample(join(scratch, 'invoice.xml.gz'));
const output = target ? fromUser(target) : join(scratch, file ? 'extracted.bin' : 'invoice.pdf');
const selector = file ? { element } : { element: SAMPLE_ELEMENT, where: { mimeCode: 'application/pdf' } };

try {
  console.log(`read    ${input}`);
  const document$ = fromFile(input).pipe(inflateSafe({ format: 'maybe-gzip' }));
  if (field || target?.endsWith('/') || isFolder(output))
    await document$.pipe(saveEach(element, field ?? '@filename', output)).forEach(() => {});
  else await save(document$.pipe(b64Between(selector)), output);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
