export interface Progress {
  read: number;
  written: number;
}

export interface InflateProgress extends Progress {
  /** Why the data is invalid. `written` then counts the good bytes before the fault. */
  fault?: string;
}

/** A DEFLATE decoder with no wrapper. When it leaves both input and room unused, the stream has ended. */
export interface RawInflater {
  /** With `oneBlock`, it also stops at the end of a block. */
  inflate(input: Uint8Array, output: Uint8Array, oneBlock?: boolean): InflateProgress;
  /** Whether the final block has been read. Ask only when no more input will come. */
  hasEnded(): boolean;
  reset(): void;
  close(): void;
}

/** `exactFaults: false` lets `written` be 0 after a fault, which saves Node from keeping the input. */
export type CreateRawInflater = (dictionary: Uint8Array | undefined, options?: { exactFaults: boolean }) => RawInflater;

/** zlib's Z_NO_FLUSH, Z_SYNC_FLUSH and Z_FINISH. */
export type Flush = 0 | 2 | 4;

/** A DEFLATE encoder with no wrapper. Call it again for as long as it fills `output`. */
export interface RawDeflater {
  deflate(input: Uint8Array, output: Uint8Array, flush: Flush): Progress;
  close(): void;
}

/** The part of `TextDecoder` that is used. It keeps a byte order mark. */
export interface Decoder {
  readonly encoding: string;
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}
