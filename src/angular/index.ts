export { type DownloadOptions, HttpBytes, provideHttpBytes } from './HttpBytes.js';
export { httpEventsToBytes } from './httpEventsToBytes.js';
