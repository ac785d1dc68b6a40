import { InputError } from "../../base/errors.ts";
import { over, pixelsOf, unpremultiply } from "../surface/pixel.ts";
import { skia } from "../surface/skia.ts";
import type { Bitmap } from "../surface/surface.ts";
import type { ImageFormat } from "./formats.ts";
import { encodePng } from "./png.ts";

const QUALITY = 90;
/** The format has 14 bits for a side. */
const MAX_WEBP_SIDE = 16_383;
const WHITE = -1;

/** Composites a JPEG over white, since it has no transparency. The bitmap may be reused as soon as this returns. */
export async function encodeImage(bitmap: Bitmap, format: ImageFormat, dpi?: number): Promise<Uint8Array> {
  if (format === "png") return encodePng(bitmap, dpi);
  const { width, height } = bitmap;
  if (format === "webp" && Math.max(width, height) > MAX_WEBP_SIDE) {
    const reason = `a WebP of ${width} by ${height} pixels is over the limit of ${MAX_WEBP_SIDE} a side: make it a PNG`;
    throw new InputError(reason, { fault: "limit" });
  }
  const pixels = pixelsOf(bitmap).map(format === "jpg" ? (pixel) => over(pixel, WHITE) : unpremultiply);
  const { createCanvas, ImageData } = skia();
  const canvas = createCanvas(width, height);
  canvas.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), width, height), 0, 0);
  // The result is copied, because memory that Skia owns cannot be transferred between threads.
  return new Uint8Array(await canvas.encode(format === "jpg" ? "jpeg" : "webp", QUALITY));
}
