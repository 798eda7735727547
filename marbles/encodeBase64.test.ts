import { encodeBase64 } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'encodeBase64()',
  operator: encodeBase64(),
  input: { a: 'AB', b: 'CD', c: 'E' },
  output: { p: 'QUJD', q: 'REU=' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p-----(q|)',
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
