// Draws an image of any format and size. A large PNG is drawn and compressed in horizontal strips to bound memory.
import { isVectorFormat, type OutputFormat } from "../render/encode/formats.ts";
import { encodePngStrips } from "../render/encode/png-strips.ts";
import { drawBitmap, drawImage, type DrawOptions } from "../render/render.ts";
import type { Scene } from "../render/scene.ts";
import type { Bitmap } from "../render/surface/surface.ts";
import { partOfView, type View } from "../render/view.ts";
import { checkPixels } from "./views.ts";

const STRIP_PIXELS = 2048 * 2048;

export interface PosterOptions extends DrawOptions {
  /** The resolution to write in the file's header. */
  readonly dpi?: number | undefined;
}

/** Returns the image's bytes. For a large PNG it returns a stream, whose strips are drawn as the stream is read. */
export async function drawPoster(
  scene: Scene,
  view: View,
  format: OutputFormat,
  options: PosterOptions = {},
): Promise<Uint8Array | AsyncIterable<Uint8Array>> {
  if (format === "png" && view.width * view.height > STRIP_PIXELS) {
    return encodePngStrips(view.width, view.height, drawStrips(scene, view, options), options.dpi);
  }
  return drawWhole(scene, view, format, options);
}

/** Draws an image of any format at once, and returns its bytes. */
export async function drawWhole(
  scene: Scene,
  view: View,
  format: OutputFormat,
  options: PosterOptions = {},
): Promise<Uint8Array> {
  if (isVectorFormat(format)) return (await import("./draw-vector.ts")).drawVector(scene, view, format, options);
  checkPixels(view);
  return drawImage(scene, view, format, options);
}

async function* drawStrips(scene: Scene, view: View, options: DrawOptions): AsyncGenerator<Bitmap> {
  const rows = Math.floor(STRIP_PIXELS / view.width);
  for (let top = 0; top < view.height; top += rows) {
    yield await drawBitmap(scene, partOfView(view, 0, top, view.width, Math.min(rows, view.height - top)), options);
  }
}
