import { unpaced } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'unpaced()',
  operator: unpaced(),
  input: { a: 'ab', b: 'cde', c: 'f' },
  output: { p: 'ab', q: 'cde', r: 'f' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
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
