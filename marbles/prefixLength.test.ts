import { prefixLength } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: "prefixLength({ prefix: 'u8' })",
  operator: prefixLength({ prefix: 'u8' }),
  input: { a: 'hi', b: '!', c: 'abc' },
  output: { p: hex('02 68 69'), q: hex('01 21'), r: hex('03 61 62 63') },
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
