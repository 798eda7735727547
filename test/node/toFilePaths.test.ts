import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { rename } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { fromBytes } from 'rxjs-bytes';
import { toFile } from 'rxjs-bytes/node';
import { expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder, spyOnFiles } from '../support/node.js';
import { noise, same, sleep } from '../support/streams.js';

vi.mock('node:fs/promises', async (original) => {
  const promises = await original();
  return { ...promises, rename: vi.fn(promises.rename) };
});

const read = (path) => fs.readFileSync(path, 'utf8');
const save = (path, options?) => toFile(fromBytes('new'), path, options);
const systemError = (code) => Object.assign(new Error(`${code}: refused, rename 'a'`), { code, syscall: 'rename' });

function folderWithLinks() {
  const folder = scratchFolder();
  fs.mkdirSync(`${folder}/real/sub`, { recursive: true });
  fs.writeFileSync(`${folder}/t`, 'old');
  const links = { link: 'real/sub', back: 'link/../u', slash: 'absent/', loop: 'loop', 'real/sub/up': '../v' };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, `${folder}/${name}`);
  return folder;
}

it.each([
  'link/../t',
  'back',
  'link/up',
  'link/7',
  'folder/',
  't/',
  'slash',
  'loop',
  'link',
  'no/a',
  'no/../t',
  'no/.',
  't/a',
])('writes to %s, or fails, as writeFile does', async (path) => {
  async function outcome(write) {
    const folder = folderWithLinks();
    const code = await write(`${folder}/${path}`).then(
      () => 'written',
      (error) => error.code,
    );
    const { stdout } = await promisify(execFile)('grep', ['-r', '', '.'], { cwd: folder });
    return [code, stdout.split('\n').sort(), fs.readdirSync(folder)];
  }
  expect(await outcome(save)).toEqual(await outcome((file) => fs.promises.writeFile(file, 'new')));
});

it('names the path that it was given in an error', async () => {
  const path = `${scratchFolder()}/no/a`;
  const message = `ENOENT: no such file or directory, toFile '${path}'`;
  await expect(save(path)).rejects.toMatchObject({ code: 'ENOENT', path, message });
});

it.each(['a', 'w'])('writes to a descriptor opened with %s at its place, and leaves it open', async (flags) => {
  const folder = scratchFolder();
  const descriptor = fs.openSync(`${folder}/log`, flags);
  onTestFinished(() => fs.closeSync(descriptor));
  // `/dev/stdout` is such a link.
  fs.symlinkSync(`/dev/fd/${descriptor}`, `${folder}/stdout`);
  fs.writeSync(descriptor, 'before ');
  expect([await save(`/dev/fd/${descriptor}`), await save(`${folder}/stdout`)]).toEqual([3, 3]);
  fs.writeSync(descriptor, ' after');
  expect(read(`${folder}/log`)).toBe('before newnew after');
});

it('writes to a descriptor that is a socket with a slow reader', async () => {
  const path = `${scratchFolder()}/socket`;
  const server = createServer().listen(path);
  onTestFinished(() => void server.close());
  const client = connect(path);
  const [peer] = await once(server, 'connection');
  const data = noise(2_000_000);
  const written = toFile(fromBytes(data), `/dev/fd/${client._handle.fd}`).finally(() => client.end());
  await once(peer, 'readable');
  await sleep(20);
  expect([same(await buffer(peer), data), await written]).toEqual([true, data.length]);
});

it.each([0o2755, 0o4711, 0o444])('keeps the mode %d', async (mode) => {
  const path = `${scratchFolder()}/a`;
  fs.writeFileSync(path, 'old');
  fs.chmodSync(path, mode);
  await save(path);
  expect([read(path), fs.statSync(path).mode & 0o7777]).toEqual(['new', mode]);
});

it('drops setuid and setgid when it cannot keep the owner, and still tries for the group', async () => {
  const path = `${scratchFolder()}/a`;
  fs.writeFileSync(path, 'old');
  fs.chmodSync(path, 0o6755);
  const chown = (await spyOnFiles('chown'))[0].mockRejectedValue(systemError('EPERM'));
  await save(path);
  expect(chown).toHaveBeenLastCalledWith(-1, fs.statSync(path).gid);
  expect(fs.statSync(path).mode & 0o7777).toBe(0o755);
});

it('leaves the old bytes to another hard link', async () => {
  const folder = scratchFolder();
  fs.writeFileSync(`${folder}/a`, 'old');
  fs.linkSync(`${folder}/a`, `${folder}/b`);
  await save(`${folder}/a`);
  expect([read(`${folder}/a`), read(`${folder}/b`)]).toEqual(['new', 'old']);
});

it('keeps the file, no more open than asked, when chmod is refused', async () => {
  const path = `${scratchFolder()}/a`;
  (await spyOnFiles('chmod'))[0].mockRejectedValue(systemError('EPERM'));
  await save(path, { mode: 0o600 });
  expect([read(path), fs.statSync(path).mode & 0o777]).toEqual(['new', 0o600]);
});

it('tries a busy rename again, but not for ever', async () => {
  const folder = scratchFolder();
  onTestFinished(() => void rename.mockReset());
  rename.mockRejectedValueOnce(systemError('EPERM')).mockRejectedValueOnce(systemError('EBUSY'));
  await save(`${folder}/a`);
  rename.mockRejectedValue(systemError('EPERM'));
  await expect(save(`${folder}/b`)).rejects.toMatchObject({ code: 'EPERM', path: `${folder}/b` });
  expect([fs.readdirSync(folder), read(`${folder}/a`)]).toEqual([['a'], 'new']);
});

it('syncs the folder after the rename, and succeeds if that is refused', async () => {
  const folder = scratchFolder();
  const synced = [];
  (await spyOnFiles('sync'))[0].mockImplementation(async function () {
    const isFolder = (await this.stat()).isDirectory();
    synced.push([isFolder, fs.existsSync(`${folder}/a`)]);
    if (isFolder) throw systemError('EPERM');
  });
  expect(await save(`${folder}/a`)).toBe(3);
  expect(synced).toEqual([
    [false, false],
    [true, true],
  ]);
});

it.runIf(process.platform === 'linux')('never takes a name that is not UTF-8 for another', async () => {
  const folder = scratchFolder();
  const latin1 = (name) => Buffer.from(`${folder}/${name}`, 'latin1');
  fs.mkdirSync(latin1('é'));
  fs.symlinkSync(latin1('é'), `${folder}/folder`);
  fs.symlinkSync(latin1('è'), `${folder}/file`);
  await save(`${folder}/folder/a`);
  await expect(save(`${folder}/file`)).rejects.toThrow('not UTF-8');
  expect([read(latin1('é/a')), fs.readdirSync(folder).length]).toEqual(['new', 3]);
});

it('needs no working directory for an absolute path', async () => {
  const path = `${scratchFolder()}/a`;
  const [root, gone] = [process.cwd(), scratchFolder()];
  onTestFinished(() => process.chdir(root));
  process.chdir(gone);
  fs.rmdirSync(gone);
  await save(path);
  expect(read(path)).toBe('new');
});
