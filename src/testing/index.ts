export { type ByteMarbleHelpers, byteMarbles, type ByteValues, type MarbleSource } from './byteMarbles.js';
export { checkChunkings, type CheckChunkingsOptions, type ChunkingResult } from './checkChunkings.js';
export { checkPacing, type CheckPacingOptions, type PacingResult } from './checkPacing.js';
export { type ChunkingOptions, chunkings } from './chunkings.js';
export { hex } from './hex.js';
export { assertMarbles } from './timelines.js';
