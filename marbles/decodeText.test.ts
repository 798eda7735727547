import { decodeText } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'decodeText()',
  operator: decodeText(),
  input: { a: hex('61 e2 82'), b: hex('ac c3'), c: hex('a9'), d: hex('61 ff') },
  output: { p: 'a', q: '€', r: 'é' },
  text: 'output',
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
  },
  badInput: {
    source:       '-d----|',
    subscription: '^!',
    expected:     '-(p#)',
    code:         'INVALID_DATA',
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
