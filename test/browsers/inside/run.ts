import { startTests } from '@vitest/runner';

const config = {
  root: '/',
  setupFiles: [],
  sequence: { seed: 0, hooks: 'stack', setupFiles: 'list' },
  maxConcurrency: 5,
  testTimeout: 60_000,
  hookTimeout: 60_000,
  tags: [],
};

const passed = [];
const failures = [];

/** Posts the results that are new. It is awaited before each test, so the server can name one that hangs. */
function report(status) {
  const body = JSON.stringify({ ...status, passed: passed.splice(0), failures: failures.splice(0) });
  return fetch('/report', { method: 'POST', body });
}

/** Notes how each test ended. A test that was skipped is a failure, and so is an error of a hook or an import. */
function collect({ type, fullName, result, tasks = [] }) {
  const errors = (result?.errors ?? []).map(({ message, diff }) => [message, diff].join('\n').trim());
  if (errors.length > 0) failures.push(`${fullName}: ${errors.join('\n')}`);
  else if (type === 'test' && result?.state === 'pass') passed.push(fullName);
  else if (type === 'test') failures.push(`${fullName}: did not run`);
  tasks.forEach(collect);
}

/** Runs the files one after another with Vitest's own runner, on a page or in a worker. */
export async function run(loaders: Record<string, () => Promise<unknown>>) {
  let running;
  addEventListener('error', ({ error, message }) => failures.push(`${running}: uncaught ${error ?? message}`));
  addEventListener('unhandledrejection', ({ reason }) => failures.push(`${running}: unhandled ${reason}`));
  for (const [file, importFile] of Object.entries(loaders)) {
    await report({ running: (running = file) });
    const onBeforeRunTask = (test) => report({ running: (running = test.fullName) });
    (await startTests([`/${file}`], { config, importFile, onBeforeRunTask })).forEach(collect);
  }
  // A rejection of the last test is announced in a later task.
  await report({});
  await report({ done: true });
}
