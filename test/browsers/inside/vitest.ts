// Stands in for `vitest`, which needs its own worker. Add to it when a core test uses more of that module.
import {
  ASYMMETRIC_MATCHERS_OBJECT,
  chai,
  GLOBAL_EXPECT,
  JestAsymmetricMatchers,
  JestChaiExpect,
  JestExtend,
  setState,
} from '@vitest/expect';
import { getCurrentTest } from '@vitest/runner';
import { fn, spyOn } from '@vitest/spy';

export { afterAll, afterEach, beforeAll, beforeEach, describe, it, onTestFinished } from '@vitest/runner';

for (const plugin of [JestExtend, JestChaiExpect, JestAsymmetricMatchers]) chai.use(plugin);

chai.Assertion.addMethod('toMatchFileSnapshot', async function (name) {
  const response = await fetch(new URL(name, location.origin + getCurrentTest().file.filepath));
  expect(chai.util.flag(this, 'object')).toBe(await response.text());
});

const realTimers = { setTimeout, setInterval };

async function waitFor(check, options = {}) {
  const { timeout = 1000, interval = 50 } = typeof options === 'number' ? { timeout: options } : options;
  for (const deadline = Date.now() + timeout; ;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, interval));
  }
}

export const vi = {
  fn,
  spyOn,
  waitFor,
  /** These timers never fire, and cannot be advanced. */
  useFakeTimers: () => void Object.assign(globalThis, { setTimeout: () => 0, setInterval: () => 0 }),
  useRealTimers: () => void Object.assign(globalThis, realTimers),
};

/** Each matcher of the result is tried until it passes. */
function poll(read, options) {
  const retried = (matcher) => (expected) => waitFor(async () => expect(await read())[matcher](expected), options);
  return new Proxy({}, { get: (_, matcher) => retried(matcher) });
}

export const expect = Object.assign((value, message?) => chai.expect(value, message), chai.expect, {
  ...globalThis[ASYMMETRIC_MATCHERS_OBJECT],
  poll,
  unreachable: (message = 'expected not to be reached') => chai.assert.fail(message),
});
globalThis[GLOBAL_EXPECT] = expect;
setState({}, expect);
