import { inflateMessages } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'inflateMessages()',
  operator: inflateMessages(),
  input: { a: hex('f2 48 cd c9 c9 07 00'), b: hex('f2 00 11 00 00'), c: hex('f2 48') },
  output: { p: 'Hello' },
  values: {
    source:       '--a-----b---|',
    subscription: '^-----------!',
    expected:     '--p-----p---|',
  },
  badInput: {
    source:       '--a-----c---|',
    subscription: '^-------!',
    expected:     '--p-----#',
    code:         'TRUNCATED',
  },
  error: {
    source:       '-a--b--#',
    subscription: '^------!',
    expected:     '-p--p--#',
  },
  unsubscribe: {
    source:       '-a----b--|',
    unsubscribe:  '----!',
    subscription: '^---!',
    expected:     '-p--',
  },
});
