import { limitBytes } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'limitBytes(5)',
  operator: limitBytes(5),
  input: { a: 'ab', b: 'cd', c: 'e', d: 'cdef' },
  output: { p: 'ab', q: 'cd', r: 'e', s: 'cde' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
  },
  badInput: {
    source:       '-a--d----|',
    subscription: '^---!',
    expected:     '-p--(s#)',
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
