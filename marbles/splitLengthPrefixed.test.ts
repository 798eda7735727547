import { splitLengthPrefixed } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: "splitLengthPrefixed({ prefix: 'u8' })",
  operator: splitLengthPrefixed({ prefix: 'u8' }),
  input: { a: hex('02 68'), b: hex('69 01'), c: '!' },
  output: { p: 'hi', q: '!' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p--q--|',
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
