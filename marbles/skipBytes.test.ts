import { skipBytes } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'skipBytes(3)',
  operator: skipBytes(3),
  input: { a: 'ab', b: 'cd', c: 'ef' },
  output: { p: 'd', q: 'ef' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p--q--|',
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
