import { map, toArray } from 'rxjs';
import * as lib from 'rxjs-bytes';
import { bytes, join } from '../support/streams.js';
import { conforms } from './operatorSuite.js';

const repeated = (start, part, end) => () => bytes(start + part.repeat(120_000 / part.length) + end);

conforms('b64Between in JSON', {
  make: () => lib.b64Between({ key: 'd' }),
  good: ['{"e":[1,"\\""],"d":"QU\\u004aD\\nPz8\\/"}', 'ABC???'],
  bad: [
    ['{"d":1}', '', 'NOT_FOUND'],
    ['{"d":"QUJD', 'ABC', 'TRUNCATED'],
    ['{"e" "d":"QUJD"}', '', 'INVALID_DATA'],
  ],
  large: repeated('{"d":"', 'QUJDPz8\\/', '"}'),
});
conforms('b64Parts', {
  make: () => lib.b64Parts({ element: 'd', fields: { name: '@n' } }, ({ bytes$ }) => bytes$),
  good: ['<r><d n="a">QUJD</d><d/><d>RA==</d></r>', 'ABCD'],
  bad: [
    ['<r/>', '', 'NOT_FOUND'],
    ['<r><d>QQ</d><d>QUJD', 'AABC', 'TRUNCATED'],
    ['<r><d>QUJD*</d></r>', 'ABC', 'INVALID_DATA'],
  ],
  large: repeated('<d>', 'QUJD', '</d>'),
});
conforms('b64Parts that wait for a field', {
  make: () =>
    lib.b64Parts({ key: 'd', fields: { name: '../n' }, maxSectionBytes: 3 }, ({ fields, bytes$ }) =>
      bytes$.pipe(
        toArray(),
        map((chunks) => join(fields.name ?? '?', chunks)),
      ),
    ),
  good: ['[{"d":"QUJD","n":"a"},{"d":"RA"}]', ['aABC', '?D'].map(bytes)],
  bad: [['[{"d":"QQ"},{"d":"QUJDRA"}]', [bytes('?A')], 'LIMIT']],
  large: repeated('[', `{"d":"QUJD","n":"${'a'.repeat(40)}"},`, '0]'),
});
conforms('parseJsonArray', {
  make: () => lib.parseJsonArray({ maxItemBytes: 12 }),
  good: ['[{"a":"é"}, 12,[]]', [{ a: 'é' }, 12, []]],
  bad: [
    ['[1,2', [1], 'TRUNCATED'],
    ['[1,x]', [1], 'INVALID_DATA'],
    ['[1,"12345678901"]', [1], 'LIMIT'],
  ],
  large: repeated('[', '{"a":1234},', '0]'),
});
