import { inflateSafe } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'inflateSafe()',
  operator: inflateSafe(),
  input: { a: hex('78 9c cb'), b: hex('c8 04 00'), c: hex('01 3b 00 d2') },
  output: { p: 'hi' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p-----|',
  },
  badInput: {
    source:       '-a--b--|',
    subscription: '^------!',
    expected:     '----p--#',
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
