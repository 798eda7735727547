import { delay, of } from 'rxjs';
import { mergeMapPaced } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'mergeMapPaced(slow, 2)',
  operator: mergeMapPaced((chunk) => of(chunk).pipe(delay(4)), 2),
  input: { a: 'a', b: 'b', c: 'c' },
  output: { p: 'a', q: 'b', r: 'c' },
  values: {
    source:       '-a-bc--|',
    subscription: '^------!',
    expected:     '-----p-q-(r|)',
  },
  error: {
    source:       '-a-b-#',
    subscription: '^----!',
    expected:     '-----p-(q#)',
  },
  unsubscribe: {
    source:       '-a-b----c-|',
    unsubscribe:  '------!',
    subscription: '^-----!',
    expected:     '-----p-',
  },
});
