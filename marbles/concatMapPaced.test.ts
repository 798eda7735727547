import { delay, of } from 'rxjs';
import { concatMapPaced } from 'rxjs-bytes';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: 'concatMapPaced(slow)',
  operator: concatMapPaced((chunk) => of(chunk).pipe(delay(4))),
  input: { a: 'a', b: 'b', c: 'c' },
  output: { p: 'a', q: 'b', r: 'c' },
  values: {
    source:       '-a-b-c-|',
    subscription: '^------!',
    expected:     '-----p---q---(r|)',
  },
  error: {
    source:       '-a-b-#',
    subscription: '^----!',
    expected:     '-----p---(q#)',
  },
  unsubscribe: {
    source:       '-a-b----c-|',
    unsubscribe:  '-------!',
    subscription: '^------!',
    expected:     '-----p--',
  },
});
