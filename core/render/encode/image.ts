import { over, pixelsOf, unpremultiply } from "../surface/pixel.ts";
import { skia } from "../surface/skia.ts";
import type { Bitmap } from "../surface/surface.ts";
import type { ImageFormat } from "./formats.ts";
import { encodePng } from "./png.ts";

const QUALITY = 90;
const WHITE = -1;

/** Composites a JPEG over white, since it has no transparency. The bitmap may be reused as soon as this returns. */
export async function encodeImage(bitmap: Bitmap, format: ImageFormat, dpi?: number): Promise<Uint8Array> {
  if (format === "png") return encodePng(bitmap, dpi);
  const { width, height } = bitmap;
  const pixels = pixelsOf(bitmap).map(format === "jpg" ? (pixel) => over(pixel, WHITE) : unpremultiply);
  const { createCanvas, ImageData } = skia();
  const canvas = createCanvas(width, height);
  canvas.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), width, height), 0, 0);
  // The result is copied, because memory that Skia owns cannot be transferred between threads.
  return new Uint8Array(await canvas.encode(format === "jpg" ? "jpeg" : "webp", QUALITY));
}
