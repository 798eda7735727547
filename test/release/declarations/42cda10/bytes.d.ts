type OwnedBytes = ReturnType<Uint8Array['slice']>;
type ByteChunk = Uint8Array | ArrayBuffer;
export type { ByteChunk as B, OwnedBytes as O };
