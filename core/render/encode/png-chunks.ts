// Writes the chunks of a PNG file, for both of the PNG encoders.

import { crc32 } from "node:zlib";

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** PNG's colour type (palette, RGB or RGBA) for each number of bytes in a pixel. */
const COLOUR_TYPES: Readonly<Record<number, number>> = { 1: 3, 3: 2, 4: 6 };

/** The bytes of a chunk besides its data: a length, a type and a checksum. */
export const CHUNK_BYTES: number = 12;

export function pngChunk(type: string, data: Uint8Array): Uint8Array {
  return writeChunk(Buffer.allocUnsafe(data.length + CHUNK_BYTES), type, data);
}

/** Writes a chunk into a buffer that is exactly `data.length + CHUNK_BYTES` long. */
export function writeChunk(chunk: Buffer, type: string, data: Uint8Array): Buffer {
  chunk.writeUInt32BE(data.length, 0);
  chunk.write(type, 4, "latin1");
  chunk.set(data, 8);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, data.length + 8)), data.length + 8);
  return chunk;
}

export const PNG_END: Uint8Array = pngChunk("IEND", new Uint8Array(0));

/** Returns the signature and the chunks that describe the image. `depth` is the bytes in a pixel. */
export function pngStart(width: number, height: number, depth: number, dpi?: number): Uint8Array[] {
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header[8] = 8;
  header[9] = COLOUR_TYPES[depth];
  const start = [SIGNATURE, pngChunk("IHDR", header)];
  if (dpi === undefined) return start;
  const density = Buffer.alloc(9, 1);
  for (const at of [0, 4]) density.writeUInt32BE(Math.round(dpi / 0.0254), at);
  return [...start, pngChunk("pHYs", density)];
}
