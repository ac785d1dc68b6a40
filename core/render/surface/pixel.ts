// Arithmetic on packed pixels. A pixel is four premultiplied bytes in one integer, with red lowest and alpha highest.

import type { Bitmap, Colour } from "./surface.ts";

export function packColour({ red, green, blue, alpha }: Colour): number {
  const opaque = Math.round(red) | (Math.round(green) << 8) | (Math.round(blue) << 16) | (255 << 24);
  return alpha >= 1 ? opaque : fade(opaque, Math.round(Math.max(0, alpha) * 255));
}

/** Multiplies all four channels by `amount` / 255, rounding exactly, two channels at a time. */
export function fade(pixel: number, amount: number): number {
  const even = (Math.imul(pixel & 0xff00ff, amount) + 0x800080) | 0;
  const odd = (Math.imul((pixel >>> 8) & 0xff00ff, amount) + 0x800080) | 0;
  return (((even + ((even >>> 8) & 0xff00ff)) >>> 8) & 0xff00ff) | ((odd + ((odd >>> 8) & 0xff00ff)) & ~0xff00ff);
}

/** The Porter-Duff source-over operator. */
export function over(source: number, backdrop: number): number {
  return (source + fade(backdrop, 255 - (source >>> 24))) | 0;
}

export function premultiply(pixel: number): number {
  return fade(pixel | (255 << 24), pixel >>> 24);
}

export function unpremultiply(pixel: number): number {
  const alpha = pixel >>> 24;
  if (alpha === 255 || alpha === 0) return pixel;
  const scale = 255 / alpha;
  const red = ((pixel & 255) * scale + 0.5) | 0;
  const green = (((pixel >>> 8) & 255) * scale + 0.5) | 0;
  const blue = (((pixel >>> 16) & 255) * scale + 0.5) | 0;
  return red | (green << 8) | (blue << 16) | (alpha << 24);
}

/** Returns a view of a bitmap's pixels, or a copy if its bytes are not aligned to 4. */
export function pixelsOf({ data, width, height }: Bitmap): Int32Array {
  const aligned = data.byteOffset % 4 === 0 ? data : new Uint8Array(data);
  return new Int32Array(aligned.buffer, aligned.byteOffset, width * height);
}
