export { throughWeb } from './throughWeb.js';
export { toReadableStream } from './toReadableStream.js';
export { toWritableStream, type ToWritableStreamOptions } from './toWritableStream.js';
export { fromBlob } from './fromBlob.js';
export { fromFetchBytes, type FromFetchBytesOptions, HttpStatusError } from './fromFetchBytes.js';
export { fromReadableStream, type FromReadableStreamOptions } from './fromReadableStream.js';
