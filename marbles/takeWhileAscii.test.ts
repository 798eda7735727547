import { takeWhileAscii } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: "takeWhileAscii('letters')",
  operator: takeWhileAscii('letters'),
  input: { a: 'adgh', b: 'fj', c: 'iy1000' },
  output: { p: 'adgh', q: 'fj', r: 'iy' },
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
