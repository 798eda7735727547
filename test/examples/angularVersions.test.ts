import { beforeAll, expect, it } from 'vitest';
import { install, shellWithNewNode } from './angular/projects.js';

let run;
beforeAll(async () => void (run = await shellWithNewNode()));

it.each([
  ['17.0.9', '0.14.10', '5.2.2'],
  ['18.2.14', '0.14.10'],
  ['19.2.25', '0.15.1'],
  ['20.3.36', '0.15.1'],
  ['21.2.28', '0.16.3'],
  ['22.3.4', '0.16.3'],
])('renders on a server, and takes flushed answers, on Angular %s', async (version, zone, typescript) => {
  const parts = ['common', 'compiler', 'core', 'platform-browser', 'platform-server'];
  if (version < '19') parts.push('animations', 'platform-browser-dynamic');
  const folder = await install(run, 'test/examples/angular/versions', {
    ...Object.fromEntries(parts.map((part) => [`@angular/${part}`, version])),
    'zone.js': zone,
    typescript,
  });
  const ours = 'secret no-cache|TimeoutError|hi|streamed|gathered';
  expect(JSON.parse(await run(folder, 'node', 'checks.js'))).toEqual({
    version,
    fetch: { text: `fetch|${ours}`, warned: false },
    xhr: { text: `xhr|${ours}`, warned: true },
    children: 'HttpBytes: put provideHttpBytes() after provideHttpClient()|streamed',
    testing: 'hi|gone',
  });
  // The oldest TypeScript of the oldest Angular, with the library's declarations checked too.
  if (typescript) expect(await run(folder, 'node_modules/.bin/tsc')).toBe('');
});
