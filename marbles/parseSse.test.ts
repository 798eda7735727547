import { parseSse } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'parseSse()',
  operator: parseSse(),
  input: { a: 'data: h', b: 'i\n\n', c: ': ping\n' },
  output: { p: { data: 'hi' } },
  text: 'output',
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p-----|',
  },
  badInput: {
    source:       '-a--|',
    subscription: '^---!',
    expected:     '----#',
    code:         'TRUNCATED',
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
