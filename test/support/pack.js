import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sh } from './shell.js';

/** Builds and packs the package once, into a folder outside the checkout. */
export default async function pack({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'rxjs-bytes-packed-'));
  await sh('.', 'npm', 'pack', '--pack-destination', folder);
  provide('packed', { folder, tarball: join(folder, readdirSync(folder)[0]) });
  return () => rmSync(folder, { recursive: true });
}
