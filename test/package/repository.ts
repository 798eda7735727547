import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { packed } from '../support/projects.js';
import { sh } from '../support/shell.js';

/** Commits the checkout as it stands, with `extraFiles`, to a new repository. Gives its git URL. */
export async function publishRepository(extraFiles = {}) {
  const folder = join(mkdtempSync(join(packed.folder, 'git-')), 'rxjs-bytes.git');
  const files = (await sh('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split('\0');
  for (const file of files.filter((file) => existsSync(file))) cpSync(file, join(folder, file));
  for (const [file, text] of Object.entries(extraFiles)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  const git = (...args) => sh(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '-m', 'Copy');
  // Yarn 4 needs a host in the URL. Git passes over it.
  return `git+file://127.0.0.1${folder}#${(await git('rev-parse', 'HEAD')).trim()}`;
}

/** Our lock file as Yarn 1 reads one. It passes over package-lock.json, and would build with whatever is newest. */
export function yarnLock(registry) {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'));
  const find = (from, name) =>
    packages[join(from, 'node_modules', name)] ??
    (from ? find(from.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ''), name) : undefined);

  // Yarn 1 would download the binaries for every platform, and then use one.
  for (const [path, { optionalDependencies = {} }] of Object.entries(packages))
    for (const name of Object.keys(optionalDependencies)) {
      const { os = [process.platform], cpu = [process.arch] } = find(path, name) ?? {};
      if (!os.includes(process.platform) || !cpu.includes(process.arch)) delete optionalDependencies[name];
    }

  const lock = {};
  for (const [path, parent] of Object.entries(packages)) {
    const wanted = { ...parent.dependencies, ...parent.optionalDependencies, ...parent.devDependencies };
    for (const [alias, range] of Object.entries(wanted)) {
      const { name = alias, version, integrity, dependencies, optionalDependencies } = find(path, alias) ?? {};
      const resolved = `${registry}/${name}/-/${basename(name)}-${version}.tgz`;
      if (version) lock[`${alias}@${range}`] = { version, resolved, integrity, dependencies, optionalDependencies };
    }
  }
  return JSON.stringify(lock, null, 2);
}

/** Files that add a development dependency whose `engines` no Node meets, as a tool's next release may be. */
export function toolForNewerNode() {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  manifest.devDependencies.tool = 'file:./tool';
  return {
    'package.json': JSON.stringify(manifest),
    'tool/package.json': JSON.stringify({ name: 'tool', version: '1.0.0', engines: { node: '>=999' } }),
  };
}
