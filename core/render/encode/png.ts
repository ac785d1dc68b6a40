// Encodes a PNG with the kernels. The result is lossless, in the smallest pixel format that holds the image: a palette,
// RGB or RGBA.

import { pixelsOf, unpremultiply } from "../surface/pixel.ts";
import type { Bitmap } from "../surface/surface.ts";
import { WasmMemory } from "../surface/wasm-memory.ts";
import { CHUNK_BYTES, PNG_END, pngChunk, pngStart, writeChunk } from "./png-chunks.ts";

export function encodePng(bitmap: Bitmap, dpi?: number): Uint8Array {
  const { width, height } = bitmap;
  const pixels = pixelsOf(bitmap);
  const wasm = WasmMemory.acquire(width, height);
  const image = wasm.allocateImage(0);
  for (let row = 0; row < height; row++) {
    wasm.words.set(pixels.subarray(row * width, (row + 1) * width), (image + row * wasm.stride) / 4);
  }
  const png = encodePngInPlace(wasm, image, dpi);
  wasm.release();
  return png;
}

/** Encodes an image that is already in WebAssembly memory. It overwrites the image's pixels. */
export function encodePngInPlace(wasm: WasmMemory, image: number, dpi?: number): Uint8Array {
  const { kernels } = wasm;
  const depth = kernels.convertPixels(image);
  const output = wasm.reserveScratch(kernels.compressorBytes());
  const data = new Uint8Array(wasm.words.buffer, output, kernels.compressScanlines(image, depth, output));
  const palette = new Int32Array(wasm.words.buffer, kernels.paletteAddress(), kernels.paletteSize());
  const head = Buffer.concat([
    ...pngStart(wasm.width, wasm.height, depth, dpi),
    ...(depth === 1 ? paletteChunks(palette) : []),
  ]);
  const dataEnd = head.length + data.length + CHUNK_BYTES;
  // The buffer is not from Node's pool, so that it can be transferred between threads.
  const png = Buffer.allocUnsafeSlow(dataEnd + PNG_END.length);
  png.set(head);
  writeChunk(png.subarray(head.length, dataEnd), "IDAT", data);
  png.set(PNG_END, dataEnd);
  return png;
}

function paletteChunks(palette: Int32Array): Uint8Array[] {
  const colours = Buffer.allocUnsafe(palette.length * 3);
  const alphas = Buffer.allocUnsafe(palette.length);
  let translucent = 0;
  for (let index = 0; index < palette.length; index++) {
    const colour = unpremultiply(palette[index]);
    colours[index * 3] = colour;
    colours[index * 3 + 1] = colour >> 8;
    colours[index * 3 + 2] = colour >> 16;
    alphas[index] = colour >>> 24;
    if (alphas[index] < 255) translucent = index + 1;
  }
  const chunks = [pngChunk("PLTE", colours)];
  return translucent === 0 ? chunks : [...chunks, pngChunk("tRNS", alphas.subarray(0, translucent))];
}
