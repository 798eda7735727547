import { b64Between } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'b64Between()',
  operator: b64Between(),
  input: { a: '<Doc>QU', b: 'JD', c: '</Doc>' },
  output: { p: 'A', q: 'BC' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q-----|',
  },
  badInput: {
    source:       '-a--b--|',
    subscription: '^------!',
    expected:     '-p--q--#',
    code:         'TRUNCATED',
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
