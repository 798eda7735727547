export type { LengthPrefix, PrefixLengthOptions } from './lengthField.js';
export { padFixed } from './padFixed.js';
export { prefixLength } from './prefixLength.js';
export { splitFixed, type SplitFixedOptions } from './splitFixed.js';
export { splitLengthPrefixed, type SplitLengthPrefixedOptions } from './splitLengthPrefixed.js';
export { splitOn, type SplitOnOptions } from './splitOn.js';
