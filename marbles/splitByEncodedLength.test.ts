import { splitByEncodedLength } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'splitByEncodedLength(4)',
  operator: splitByEncodedLength(4),
  input: { a: 'aé', b: '€ß', c: 'xyz', d: 'ab', e: hex('ff') },
  output: { p: 'aé', q: '€', r: 'ßxy', s: 'z', t: 'ab' },
  values: {
    source:       '-a--b----c--|',
    subscription: '^-----------!',
    expected:     '----(pq)-r--(s|)',
  },
  badInput: {
    source:       '-d--e----|',
    subscription: '^---!',
    expected:     '----(t#)',
    code:         'INVALID_DATA',
  },
  error: {
    source:       '-a--b----#',
    subscription: '^--------!',
    expected:     '----(pq)-#',
  },
  unsubscribe: {
    source:       '-a--b------c--|',
    unsubscribe:  '---------!',
    subscription: '^--------!',
    expected:     '----(pq)-',
  },
});
