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
 * A small picture that Skia draws about the origin: a mark, an icon, a word, a cell of a pattern.
 * Its sprites are cached by the identity of this object, so keep it and stamp it again.
 */
export interface Drawable {
  /** Bounds all that `draw` paints, in pixels. */
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  /** Positions per pixel at which it is stamped: 1 snaps it to whole pixels, 4 to quarters. */
  readonly subpixels: number;
  /** The words that it shows, for a vector image to be searched by. */
  readonly text?: string | undefined;
  draw(context: SKRSContext2D): void;
  /** The same without Skia: the premultiplied pixels of an image in which the figure's origin is at (x, y). */
  readonly rasterize?: ((width: number, height: number, x: number, y: number, angle: number) => Int32Array) | undefined;
}

export type Paint =
  | { readonly kind: "colour"; readonly colour: Colour }
  /** The cell is the figure's box, which is whole pixels from (0, 0). One cell's corner lies on the world's origin. */
  | { readonly kind: "pattern"; readonly cell: Drawable };

/** Dashes are not a pen's business: they are cut from the path first, so that their phase is tied to the world. */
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

/** Paints in a view's pixels. A path may reach any distance outside the image, and is not kept. */
export interface Surface {
  /** How the calls that follow meet what is already there. They change only the pixels that they cover. */
  mode: BlendMode;
  /** Set where the output keeps curves and text, and has no pixels of its own. */
  readonly isVector?: boolean;
  fill(path: Path, paint: Paint, rule?: FillRule): void;
  /** Leaves out cut segments. A run that ends where it began is joined there. */
  stroke(path: Path, pen: Pen): void;
  /** `angle` is in radians, clockwise. */
  drawSymbol(drawable: Drawable, x: number, y: number, angle?: number): void;
  /** `left` and `top` are whole pixels. */
  blit(bitmap: Bitmap, left: number, top: number): void;
  /** For a painter with no pixels of its own: lays a bitmap over the image, each of its pixels `scale` wide. */
  drawScaled?(bitmap: Bitmap, scale: number): void;
  /** A transparent sheet of the same size, which shows once it is merged. */
  createOffscreen(): Surface;
  /** Lays one of its sheets over the whole image. The sheet is spent. */
  merge(offscreen: Surface, composite?: Composite): void;
}
