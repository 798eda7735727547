export { deflate, type DeflateOptions } from './deflate.js';
export { inflateSafe, type InflateSafeOptions } from './inflateSafe.js';
