import { WEB_MERCATOR } from "../../crs/crs.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import { pixelsOf } from "../surface/pixel.ts";
import type { View } from "../view.ts";

/** The view of an image that shows no place, such as a sprite or a legend. */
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

/** Paints a sprite without Skia. */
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
