import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Playwright's launch options for the browser in CHROMIUM_PATH or on PATH; failing that, its own. */
export function chromiumOptions() {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);
  return { executablePath: process.env.CHROMIUM_PATH ?? onPath, args: ['--disable-gpu', '--disable-quic'] };
}
