import { decodeBase64 } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'decodeBase64()',
  operator: decodeBase64(),
  input: { a: 'QU', b: 'JD\n', c: 'RA==', d: 'JD*' },
  output: { p: 'A', q: 'BC', r: 'D' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
  },
  badInput: {
    source:       '-a--d----|',
    subscription: '^---!',
    expected:     '-p--(q#)',
    code:         'INVALID_DATA',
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
