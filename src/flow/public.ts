export { collectBytes, type CollectBytesOptions } from './collectBytes.js';
export { holdSource } from './holdSource.js';
export { mapPaced, type MapPacedOptions } from './mapPaced.js';
export { toAsyncIterable } from './toAsyncIterable.js';
export { unpaced } from './unpaced.js';
export { fromAsyncIterable } from './fromAsyncIterable.js';
export { fromBytes, type FromBytesOptions } from './fromBytes.js';
