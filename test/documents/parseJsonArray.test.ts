import { parseJsonArray } from 'rxjs-bytes';
import { hex } from 'rxjs-bytes/testing';
import { expect, it } from 'vitest';
import { join, run, runOpen, utf16 } from '../support/streams.js';
import { outcome, singleByte } from './support.js';

it.each([
  ['[{\n "t": "a"\n}\n,\r\n{"t": "b"}]', {}, [{ t: 'a' }, { t: 'b' }]],
  [' [1,-2.5e1,"],\\"é😀",null,true,[[]],{}]\n', {}, [1, -25, '],"é😀', null, true, [[]], {}]],
  ['[]', {}, []],
  ['\ufeff["é"]', {}, ['é']],
  [utf16('\ufeff["é😀"]'), {}, ['é😀']],
  [singleByte('["a","é"]'), {}, ['a', 'INVALID_DATA']],
  [singleByte('["a","é"]'), { encoding: 'latin1' }, ['a', 'é']],
  [hex('5b 22 61 81 20 22 5d'), { encoding: 'shift_jis' }, ['INVALID_DATA']],
  [join('["', hex('955c'), '","', hex('81'), '"]'), { encoding: 'shift_jis' }, ['表', 'INVALID_DATA']],
  [join('["', hex('8431a437'), '","', hex('8431a537'), '"]'), { encoding: 'gb18030' }, ['\ufffd', 'INVALID_DATA']],
  [join('["', hex('1b2442 2422 1b2842'), '","', hex('ff'), '"]'), { encoding: 'iso-2022-jp' }, ['あ', 'INVALID_DATA']],
  [join(utf16('["\ufffd","'), hex('00d8'), utf16('"]')), {}, ['\ufffd', 'INVALID_DATA']],
  [join(utf16('["a","', 'be'), hex('dc00'), utf16('"]', 'be')), {}, ['a', 'INVALID_DATA']],
  [join('{"x":"', hex('81'), '","u":["a"]}'), { key: 'u', encoding: 'shift_jis' }, ['a']],
  ['{"x":[0],"u":[{"u":[1]},2],"y":"u"}', { key: 'u' }, [{ u: [1] }, 2]],
  ['{"p":[{"u":[1]},{"u":null},{"u":[2]}],"u":[3]}', { key: ['p', 'u'] }, [1, 2]],
  ['{"p":{"u":[1]},"u":[3]}', { key: 'u', fromRoot: true }, [3]],
  ['{"u":null}', { key: 'u' }, ['NOT_FOUND']],
  ['{"u":null}', { key: 'u', required: false }, []],
  ['{"u":[1]}', {}, ['NOT_FOUND']],
  ['{"u":[1]', { key: 'u' }, [1, 'TRUNCATED']],
  ['[1,23', {}, [1, 'TRUNCATED']],
  ['[1,]', {}, [1, 'INVALID_DATA']],
  ['[1 2]', {}, [1, 'INVALID_DATA']],
  ['[1]\n[2]', {}, [1, 'INVALID_DATA']],
  ['[ "ab" ,"abc"]', { maxItemBytes: 4 }, ['ab', 'LIMIT']],
  ['["abcde\n"]', { maxItemBytes: 4 }, ['LIMIT']],
  ['[[1],[[1]]]', { maxDepth: 2 }, [[1], 'LIMIT']],
])('%j with %j', async (document, options, expected) => {
  expect(await outcome(document, parseJsonArray(options))).toEqual(expected);
});

it('emits an item as soon as it is whole, and refuses one as soon as it is too long', () => {
  expect(runOpen(parseJsonArray(), '[{"a":1}').values).toEqual([{ a: 1 }]);
  expect(runOpen(parseJsonArray({ maxItemBytes: 9 }), '["12345', '6789').error).toMatchObject({
    code: 'LIMIT',
    limit: 9,
  });
});

it.each([
  ['', {}, 'empty'],
  ['{"u":[]}', {}, 'set key'],
  ['{"Users":[]}', { key: 'users' }, '"Users"'],
  ['[1]\n[2]', {}, 'parseNdjson'],
  ['[1,{"a":x}]', {}, 'at offset 8'],
  [hex('5b 22 81 22 5d'), { encoding: 'shift_jis' }, 'not valid shift_jis'],
  ['<html>', {}, 'HTML'],
  [singleByte('["\x83\x5c\x83\x67"]'), {}, 'set encoding'],
])('names the cause in %j', (document, options, cause) => {
  expect(run(parseJsonArray(options), document).error.message).toContain(cause);
});
