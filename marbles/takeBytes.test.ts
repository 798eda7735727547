import { takeBytes } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'takeBytes(5)',
  operator: takeBytes(5),
  input: { a: 'ab', b: 'cd', c: 'efg' },
  output: { p: 'ab', q: 'cd', r: 'e' },
  values: {
    source:       '-a--b--c----|',
    subscription: '^------!',
    expected:     '-p--q--(r|)',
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
