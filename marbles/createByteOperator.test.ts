import { createByteOperator } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'createByteOperator("upper", codec)',
  operator: createByteOperator('upper', () => ({ push: (chunk) => [chunk.map((byte) => byte & ~0x20)] })),
  input: { a: 'ab', b: 'cde', c: 'f' },
  output: { p: 'AB', q: 'CDE', r: 'F' },
  values: {
    source:       '-a--b--c--|',
    subscription: '^---------!',
    expected:     '-p--q--r--|',
  },
  error: {
    source:       '-a-b-#',
    subscription: '^----!',
    expected:     '-p-q-#',
  },
  unsubscribe: {
    source:       '-a-b----c-|',
    unsubscribe:  '------!',
    subscription: '^-----!',
    expected:     '-p-q---',
  },
});
