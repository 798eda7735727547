import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createProject } from '../support/projects.js';
import { sh } from '../support/shell.js';

const angular = (version) => ({ '@angular/common': version, '@angular/core': version });
const nest = (version) => ({ '@nestjs/common': version });

it.each([
  ['Angular 17 and NestJS 10', { ...angular('17.0.0'), ...nest('10.0.0') }],
  ['Angular 18 and NestJS 11', { ...angular('18.0.0'), ...nest('11.0.0') }],
  ['Angular 19', angular('19.0.0')],
  ['Angular 20', angular('20.0.0')],
  ['Angular 21', angular('21.0.0')],
  ['Angular 22 and NestJS 12', { ...angular('22.3.4'), ...nest('12.7.2') }],
  ['versions too old for the integrations', { ...angular('14.0.0'), ...nest('9.0.0') }],
  ['prereleases', { ...angular('22.0.0-rc.1'), ...nest('12.0.0-alpha.7') }],
  ['half of an old Angular', { '@angular/core': '17.0.0' }],
  ['packages too old for either framework', { 'class-validator': '0.12.2', 'zone.js': '0.11.8' }],
])('resolves in a project on %s, and adds no framework', async (_, dependencies) => {
  const folder = createProject(undefined, (manifest) => Object.assign(manifest.dependencies, dependencies));
  await sh(folder, 'npm', 'install', '--package-lock-only', '--strict-peer-deps');
  const { packages } = JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  const installed = Object.entries(packages).map(([path, { version }]) => [path.replace('node_modules/', ''), version]);
  const frameworks = (entries) =>
    Object.fromEntries(entries.filter(([name]) => /@(angular|nestjs)\/[^/]+$/.test(name)));
  expect(Object.keys(packages)).toContain('node_modules/rxjs-bytes');
  expect(frameworks(installed)).toEqual(frameworks(Object.entries(dependencies)));
});
