import { rechunk } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'rechunk(3)',
  operator: rechunk(3),
  input: { a: 'a', b: 'bcde', c: 'fg' },
  output: { p: 'abc', q: 'def', r: 'g' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p--q--(r|)',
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
