import { splitLines } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'splitLines()',
  operator: splitLines(),
  input: { a: 'a\r', b: '\nb\nc', c: 'd' },
  output: { p: 'a', q: 'b', r: 'cd' },
  text: 'output',
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q-----(r|)',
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
