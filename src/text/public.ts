export { decodeText } from './decodeText.js';
export { encodeText, type EncodeTextOptions } from './encodeText.js';
export { parseNdjson } from './parseNdjson.js';
export { parseSse, type ParseSseOptions } from './parseSse.js';
export { splitByEncodedLength, type SplitByEncodedLengthOptions } from './splitByEncodedLength.js';
export { splitLines, type SplitLinesOptions } from './splitLines.js';
export type { SseEvent } from './lines/sseParser.js';
export type { DecodeTextOptions } from './decoding/textDecoding.js';
