import { deflate } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { marbleSpec } from './support/spec.js';

// prettier-ignore
marbleSpec({
  call: "deflate({ format: 'zlib' })",
  operator: deflate({ format: 'zlib' }),
  input: { a: 'h', b: 'i' },
  output: { p: hex('78 9c cb c8 04 00 01 3b 00 d2') },
  values: {
    source:       '-a--b--|',
    subscription: '^------!',
    expected:     '-------(p|)',
  },
  error: {
    source:       '-a--#',
    subscription: '^---!',
    expected:     '----#',
  },
  unsubscribe: {
    source:       '-a----b--|',
    unsubscribe:  '----!',
    subscription: '^---!',
    expected:     '----',
  },
});
