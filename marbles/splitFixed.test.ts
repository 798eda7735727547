import { splitFixed } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'splitFixed(3)',
  operator: splitFixed(3),
  input: { a: 'ab', b: 'cde', c: 'f' },
  output: { p: 'abc', q: 'def' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p--q--|',
  },
  badInput: {
    source:       '-a--b--|',
    subscription: '^------!',
    expected:     '----p--#',
    code:         'TRUNCATED',
  },
  error: {
    source:       '-a--b--#',
    subscription: '^------!',
    expected:     '----p--#',
  },
  unsubscribe: {
    source:       '-a--b----c--|',
    unsubscribe:  '-------!',
    subscription: '^------!',
    expected:     '----p--',
  },
});
