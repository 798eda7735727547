import { parseNdjson } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'parseNdjson()',
  operator: parseNdjson(),
  input: { a: '{"a"', b: ':1}\n\n', c: '2', d: '2\n', e: 'oops\n' },
  output: { p: { a: 1 }, q: 2 },
  text: 'output',
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p-----(q|)',
  },
  badInput: {
    source:       '-d--e--|',
    subscription: '^---!',
    expected:     '-q--#',
    code:         'INVALID_DATA',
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
