import { splitOn } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: "splitOn('--')",
  operator: splitOn('--'),
  input: { a: 'a-', b: '-b--c', c: 'd' },
  output: { p: 'a', q: 'b', r: 'cd' },
  values: {
    source:       '-a--b----c--|',
    subscription: '^-----------!',
    expected:     '----(pq)----(r|)',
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
