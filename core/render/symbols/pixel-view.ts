// Lets symbols be drawn into an image that is not a map, such as a sprite or a legend.
import { WEB_MERCATOR } from "../../crs/crs.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import { pixelsOf } from "../surface/pixel.ts";
import type { View } from "../view.ts";

/** Returns a view whose map units are its pixels. */
export function pixelView(width: number, height: number): View {
  return {
    crs: WEB_MERCATOR,
    bbox: [0, -height, width, 0],
    width,
    height,
    resolutionX: 1,
    resolutionY: 1,
    worldX: 0,
    worldY: 0,
    ratio: 1,
    scaleDenominator: 1,
    antialias: true,
    seamless: false,
  };
}

/** Paints a small image without Skia, and returns its premultiplied pixels. */
export function paintSprite(
  width: number,
  height: number,
  paint: (surface: PixelSurface, view: View) => void,
): Int32Array {
  const view = pixelView(width, height);
  const surface = new PixelSurface(view);
  paint(surface, view);
  const pixels = pixelsOf(surface.bitmap());
  surface.release();
  return pixels;
}
