import { Buffer } from 'node:buffer';
import { inflateRawSync } from 'node:zlib';
import { BLOCK, FINISH, NO_FLUSH } from '../zlibConstants.js';
import { openDeflateHandle, openInflateHandle, type ZlibHandle } from './zlibHandle.js';

const DICTIONARY = 'known ';
const TEXT = 'known answer';
/** `TEXT` compressed with `DICTIONARY` and flushed, then an empty final block. */
const FLUSHED = 'ca06938979c5e5a94500000000ffff';
const FINAL_BLOCK = '0300';
const BAD_BLOCK = '07';

/** Not at the start of its memory, as chunks seldom are. */
const bytesOf = (hex: string): Uint8Array => Buffer.from(`00${hex.replaceAll(' ', '')}`, 'hex').subarray(1);

/** Asks for all that the library relies on: the bytes, both counts, stopping, resuming, the end, a reset and a fault. */
function inflatesRightly(handle: ZlibHandle): boolean {
  const input = bytesOf(`${FLUSHED} ${FINAL_BLOCK} ff`);
  const output = Buffer.alloc(TEXT.length + 1);
  const first = handle.run(input, output.subarray(0, 8), NO_FLUSH);
  const second = handle.run(input.subarray(first.read), output.subarray(8), NO_FLUSH);
  if (first.written !== 8 || second.written !== TEXT.length - 8 || first.read + second.read !== input.length - 1)
    return false;
  if (output.toString() !== `${TEXT}\0` || handle.run(bytesOf(''), output, FINISH).fault !== undefined) return false;

  handle.reset();
  const emptyBlock = handle.run(bytesOf(`00 0000 ffff ${BAD_BLOCK}`), output, BLOCK);
  return emptyBlock.read === 5 && handle.run(bytesOf(BAD_BLOCK), output, NO_FLUSH).fault !== undefined;
}

/** Builds of zlib differ in what they write, so the answer is read back by the public API. */
function deflatesRightly(handle: ZlibHandle): boolean {
  const output = new Uint8Array(64);
  const { read, written } = handle.run(Buffer.from(TEXT), output, FINISH);
  const packed = output.subarray(0, written);
  return read === TEXT.length && written < output.length && inflateRawSync(packed).toString() === TEXT;
}

function passes(handle: ZlibHandle | undefined, check: (handle: ZlibHandle) => boolean): boolean {
  try {
    return handle !== undefined && check(handle);
  } finally {
    handle?.close();
  }
}

let trusted: boolean | undefined;

/** Whether this runtime's private zlib handle gives known answers. It is asked once, on first use. */
export function handleIsTrusted(): boolean {
  try {
    return (trusted ??=
      passes(openInflateHandle(Buffer.from(DICTIONARY)), inflatesRightly) &&
      passes(openDeflateHandle(6), deflatesRightly));
  } catch {
    return (trusted = false);
  }
}
