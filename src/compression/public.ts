export { deflate, type DeflateOptions } from './deflate.js';
export { inflateMessages, type InflateMessagesOptions } from './inflateMessages.js';
export { inflateSafe, type InflateSafeOptions } from './inflateSafe.js';
