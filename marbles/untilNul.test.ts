import { untilNul } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'untilNul()',
  operator: untilNul(),
  input: { a: 'he', b: 'l', c: 'lo\0\0' },
  output: { p: 'he', q: 'l', r: 'lo' },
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
