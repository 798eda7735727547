import { map } from 'rxjs';
import { b64Parts } from 'rxjs-bytes';
import { join } from '../test/support/streams.js';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: "b64Parts({ element: 'd', fields: { n: '@n' } }, label)",
  operator: b64Parts({ element: 'd', fields: { n: '@n' } }, ({ fields, bytes$ }) =>
    bytes$.pipe(map((chunk) => join(`${fields.n}:`, chunk))),
  ),
  input: { a: '<r><d n="a">QU', b: 'JD</d>', c: '<d n="b">RA</d></r>' },
  output: { p: 'a:A', q: 'a:BC', r: 'b:D' },
  values: {
    source:       '-a---b---c---|',
    subscription: '^------------!',
    expected:     '-p---q---r---|',
  },
  badInput: {
    source:       '-a---|',
    subscription: '^----!',
    expected:     '-p---#',
    code:         'TRUNCATED',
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
