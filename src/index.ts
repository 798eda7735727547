export type { ByteMatch } from './bytes/byteClass.js';
export { ByteStreamError, type ByteStreamErrorCode, type ByteStreamErrorDetails } from './bytes/error.js';
export type { Delimiter } from './bytes/matcher.js';
export type { BufferOptions } from './pacing/sinkOptions.js';

export { collectBytes, type CollectBytesOptions } from './flow/collectBytes.js';
export { fromAsyncIterable } from './flow/fromAsyncIterable.js';
export { fromBytes, type FromBytesOptions } from './flow/fromBytes.js';
export { holdSource } from './flow/holdSource.js';
export { mapPaced, type MapPacedOptions } from './flow/mapPaced.js';
export { toAsyncIterable } from './flow/toAsyncIterable.js';
export { unpaced } from './flow/unpaced.js';

export { limitBytes } from './slicing/limitBytes.js';
export { rechunk } from './slicing/rechunk.js';
export { skipBytes } from './slicing/skipBytes.js';
export { takeBytes } from './slicing/takeBytes.js';
export { takeWhileAscii } from './slicing/takeWhileAscii.js';
export { type ByteProgress, tapProgress, type TapProgressOptions } from './slicing/tapProgress.js';
export { beforeNul, type BeforeNulOptions, untilNul, type UntilNulOptions } from './slicing/untilNul.js';

export type { LengthPrefix, PrefixLengthOptions } from './framing/lengthField.js';
export { padFixed } from './framing/padFixed.js';
export { prefixLength } from './framing/prefixLength.js';
export { splitFixed, type SplitFixedOptions } from './framing/splitFixed.js';
export { splitLengthPrefixed, type SplitLengthPrefixedOptions } from './framing/splitLengthPrefixed.js';
export { splitLines, type SplitLinesOptions } from './framing/splitLines.js';
export { splitOn, type SplitOnOptions } from './framing/splitOn.js';

export { decodeText } from './text/decodeText.js';
export { encodeText, type EncodeTextOptions } from './text/encodeText.js';
export { parseNdjson } from './text/parseNdjson.js';
export { parseSse, type ParseSseOptions, type SseEvent } from './text/parseSse.js';
export { splitByEncodedLength, type SplitByEncodedLengthOptions } from './text/splitByEncodedLength.js';
export type { DecodeTextOptions } from './text/textDecoding.js';

export { b64Between, type B64BetweenOptions } from './base64/b64Between.js';
export { b64BetweenAll, type B64BetweenAllOptions } from './base64/b64BetweenAll.js';
export { decodeBase64 } from './base64/decodeBase64.js';
export { decodeHex } from './base64/decodeHex.js';
export { encodeBase64, type EncodeBase64Options } from './base64/encodeBase64.js';
export { encodeHex } from './base64/encodeHex.js';

export { deflate, type DeflateOptions } from './compression/deflate.js';
export { inflateSafe, type InflateSafeOptions } from './compression/inflateSafe.js';

export { type ByteOrder, ByteReader, type ByteReaderOptions } from './reader/ByteReader.js';
export { readWith } from './reader/readWith.js';

export { fromBlob } from './web/fromBlob.js';
export { fromFetchBytes, type FromFetchBytesOptions, HttpStatusError } from './web/fromFetchBytes.js';
export { fromReadableStream, type FromReadableStreamOptions } from './web/fromReadableStream.js';
export { throughWeb } from './web/throughWeb.js';
export { toReadableStream } from './web/toReadableStream.js';
export { toWritableStream, type ToWritableStreamOptions } from './web/toWritableStream.js';
