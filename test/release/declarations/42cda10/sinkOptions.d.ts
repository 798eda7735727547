interface BufferOptions {
  maxBufferBytes?: number;
}
export type { BufferOptions as B };
