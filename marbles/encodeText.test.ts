import { encodeText } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'encodeText()',
  operator: encodeText(),
  input: { a: 'a\ud83d', b: '\ude00', c: 'é' },
  output: { p: 'a', q: hex('f0 9f 98 80'), r: 'é' },
  text: 'input',
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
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
