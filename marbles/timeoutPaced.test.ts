import { timeoutPaced } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'timeoutPaced({ each: 4 })',
  operator: timeoutPaced({ each: 4 }),
  input: { a: 'ab', b: 'cde', c: 'f' },
  output: { p: 'ab', q: 'cde', r: 'f' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
  },
  badInput: {
    source:       '-a--b-----c|',
    subscription: '^-------!',
    expected:     '-p--q---#',
    code: 'TIMEOUT',
  },
  error: {
    source:       '-a--b--#',
    subscription: '^------!',
    expected:     '-p--q--#',
  },
  unsubscribe: {
    source:       '-a--b----c--|',
    unsubscribe:  '-------!',
    subscription: '^------!',
    expected:     '-p--q--',
  },
});
