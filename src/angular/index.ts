export { HttpBytes, provideHttpBytes } from './HttpBytes.js';
export { httpEventsToBytes } from './httpEventsToBytes.js';
export type { DownloadOptions, UploadOptions } from './options.js';
