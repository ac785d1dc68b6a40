// The interface that everything is painted through. `PixelSurface` implements it for images, and `VectorSurface` for
// PDF and SVG.

import type { SKRSContext2D } from "@napi-rs/canvas";
import type { Path } from "../../geometry/path.ts";
import type { BlendMode, Composite } from "../../style/model.ts";

/** Red, green and blue from 0 to 255, not premultiplied, and alpha from 0 to 1. */
export interface Colour {
  readonly red: number;
  readonly green: number;
  readonly blue: number;
  readonly alpha: number;
}

/**
 * A small graphic that can draw itself about its origin: a mark, an icon, a label or the cell of a pattern. Sprites are
 * cached by the identity of this object, so reuse the object to draw the same graphic again.
 */
export interface Drawable {
  /** The bounding box of all that `draw` paints, in pixels from the origin. */
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  /** The number of positions within a pixel at which it can be drawn: 1 snaps to whole pixels, 4 to quarters. */
  readonly subpixels: number;
  /** The text that it shows, which makes a PDF or an SVG searchable. */
  readonly text?: string | undefined;
  draw(context: SKRSContext2D): void;
  /** Draws without loading Skia. Returns the premultiplied pixels of an image with the origin at (x, y). */
  readonly rasterize?: ((width: number, height: number, x: number, y: number, angle: number) => Int32Array) | undefined;
}

export type Paint =
  | { readonly kind: "colour"; readonly colour: Colour }
  /** The cell's box starts at (0, 0) and is whole pixels in size. The pattern is aligned to the world's origin. */
  | { readonly kind: "pattern"; readonly cell: Drawable };

/** A stroke's style. It has no dashes: the caller cuts them from the path, so that their phase is tied to the world. */
export interface Pen {
  readonly paint: Paint;
  readonly width: number;
  readonly cap: "butt" | "round" | "square";
  readonly join: "mitre" | "round" | "bevel";
  readonly mitreLimit: number;
}

/** RGBA bytes, row by row, with alpha premultiplied. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

export type FillRule = "evenodd" | "nonzero";

/** Paints in a view's pixels. A path may extend any distance outside the image, and may be reused after the call. */
export interface Surface {
  /** The blend mode of the calls that follow. It affects only the pixels that a call covers. */
  mode: BlendMode;
  /** True if the output keeps curves and text instead of pixels. */
  readonly isVector?: boolean;
  fill(path: Path, paint: Paint, rule?: FillRule): void;
  /** Skips the path's cut segments. A run that ends where it began gets a join there instead of caps. */
  stroke(path: Path, pen: Pen): void;
  /** `angle` is in radians, clockwise. */
  drawSymbol(drawable: Drawable, x: number, y: number, angle?: number): void;
  /** Draws a bitmap without scaling. `left` and `top` are whole pixels. */
  blit(bitmap: Bitmap, left: number, top: number): void;
  /** Draws a bitmap from the top left corner, enlarged `scale` times. Only vector surfaces have this method. */
  drawScaled?(bitmap: Bitmap, scale: number): void;
  /** Creates a transparent surface of the same size, whose content shows once it is merged. */
  createOffscreen(): Surface;
  /**
   * Composites an offscreen surface from `createOffscreen` over this one. The offscreen surface must not be used again.
   */
  merge(offscreen: Surface, composite?: Composite): void;
}
