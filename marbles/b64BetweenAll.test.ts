import { b64BetweenAll } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: "b64BetweenAll({ element: 'd' })",
  operator: b64BetweenAll({ element: 'd' }),
  input: { a: '<r><d>QU', b: 'JD</d>', c: '<d>RA==</d></r>', d: '<r></r>' },
  output: { p: 'ABC', q: 'D' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '----p--q--|',
  },
  badInput: {
    source:       '-d--|',
    subscription: '^---!',
    expected:     '----#',
    code:         'NOT_FOUND',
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
