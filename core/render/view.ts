// Where a scene is drawn: a box in some CRS, at some size in pixels.
import type { Crs } from "../crs/crs.ts";
import type { Envelope } from "../geometry/envelope.ts";

/** Pixels are those of the image, with y down. One pixel in a style is `ratio` pixels of the image. */
export interface View {
  readonly crs: Crs;
  /** The box is stretched to fill the image. */
  readonly bbox: Readonly<Envelope>;
  readonly width: number;
  readonly height: number;
  /** Map units per pixel. The value is exactly the same for all tiles of a zoom, so that they decimate alike. */
  readonly resolutionX: number;
  readonly resolutionY: number;
  /** The top left corner in pixels from the origin of the CRS: x / resolutionX and -y / resolutionY. */
  readonly worldX: number;
  readonly worldY: number;
  /** 2 for @2x, or dpi / 90.714. */
  readonly ratio: number;
  readonly scaleDenominator: number;
  readonly antialias: boolean;
  /** True for a tile, whose labels must agree with its neighbours. A standalone image labels only what it shows. */
  readonly seamless: boolean;
  /** For a strip of a large standalone image, the bounds of the whole image in the strip's pixels. */
  readonly frame?: Readonly<Envelope>;
}

/** The width of a buffer in pixels: to the left and right, and above and below. */
export interface BufferSize {
  readonly x: number;
  readonly y: number;
}

/** The side of a style's pixel, in metres (SE 1.1, clause 10.2). */
export const PIXEL_SIZE: number = 0.00028;
export const STANDARD_DPI: number = 0.0254 / PIXEL_SIZE;

/** Returns a rectangle of a view's pixels as a view of its own, for drawing a large image in strips. */
export function partOfView(view: View, left: number, top: number, width: number, height: number): View {
  const west = view.bbox[0] + left * view.resolutionX;
  const north = view.bbox[3] - top * view.resolutionY;
  const frame = view.frame ?? [0, 0, view.width, view.height];
  return {
    ...view,
    bbox: [west, north - height * view.resolutionY, west + width * view.resolutionX, north],
    width,
    height,
    worldX: view.worldX + left,
    worldY: view.worldY + top,
    frame: [frame[0] - left, frame[1] - top, frame[2] - left, frame[3] - top],
  };
}
