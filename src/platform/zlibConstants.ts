// zlib's flush modes, which Node and pako share.
export const NO_FLUSH = 0;
export const SYNC_FLUSH = 2;
export const FINISH = 4;
export const BLOCK = 5;
