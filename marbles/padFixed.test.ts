import { padFixed } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'padFixed(3)',
  operator: padFixed(3),
  input: { a: 'a', b: 'bc', c: 'def', d: 'long' },
  output: { p: 'a\0\0', q: 'bc\0', r: 'def' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
  },
  badInput: {
    source:       '-a--d--|',
    subscription: '^---!',
    expected:     '-p--#',
    code:         'LIMIT',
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
