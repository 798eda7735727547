import { bufferPaced } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'bufferPaced(2, { maxWaitMs: 3 })',
  operator: bufferPaced(2, { maxWaitMs: 3 }),
  input: { a: 1, b: 2, c: 3 },
  output: { p: [1, 2], q: [3] },
  text: 'both',
  values: {
    source:       '-a-b-c-----|',
    subscription: '^----------!',
    expected:     '---p----q--|',
  },
  error: {
    source:       '-a-b-c-#',
    subscription: '^------!',
    expected:     '---p---(q#)',
  },
  unsubscribe: {
    source:       '-a-b-c-----|',
    unsubscribe:  '-------!',
    subscription: '^------!',
    expected:     '---p----',
  },
});
