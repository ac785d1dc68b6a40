// Encodes an RGBA PNG as a stream, with Node's zlib, for posters that are too large to hold in memory.

import { pipeline, Readable } from "node:stream";
import { createDeflate } from "node:zlib";
import { pixelsOf, unpremultiply } from "../surface/pixel.ts";
import type { Bitmap } from "../surface/surface.ts";
import { PNG_END, pngChunk, pngStart } from "./png-chunks.ts";

/** Encodes an image that arrives in strips of its full width, top first, holding one strip at a time. */
export async function* encodePngStrips(
  width: number,
  height: number,
  strips: AsyncIterable<Bitmap>,
  dpi?: number,
): AsyncGenerator<Uint8Array> {
  yield* pngStart(width, height, 4, dpi);
  const deflate = createDeflate({ level: 4, chunkSize: 2 ** 18 });
  // A failure destroys the stream, so the loop below throws it.
  pipeline(Readable.from(scanlines(strips), { objectMode: false }), deflate, () => undefined);
  for await (const data of deflate) yield pngChunk("IDAT", data as Buffer);
  yield PNG_END;
}

async function* scanlines(strips: AsyncIterable<Bitmap>): AsyncGenerator<Buffer> {
  for await (const strip of strips) {
    const { width, height } = strip;
    const pixels = pixelsOf(strip);
    const lines = Buffer.alloc((width * 4 + 1) * height);
    const view = new DataView(lines.buffer, lines.byteOffset);
    for (let row = 0, at = 1; row < height; row++, at++) {
      for (let i = row * width; i < (row + 1) * width; i++, at += 4) view.setInt32(at, unpremultiply(pixels[i]), true);
    }
    yield lines;
  }
}
