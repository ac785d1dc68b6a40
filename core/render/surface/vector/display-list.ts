// The display list that a `VectorSurface` records, and what the PDF and SVG writers both need to read it.

import type { BlendMode } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import type { Bitmap, Drawable, FillRule, Paint, Pen } from "../surface.ts";

/** Lines or rings, each as alternating x and y in pixels. */
export type Subpaths = readonly (readonly number[])[];

/** One recorded call to a surface. A group is an offscreen surface that was merged. */
export type DrawCommand = { readonly mode: BlendMode } & (
  | { readonly kind: "fill"; readonly subpaths: Subpaths; readonly paint: Paint; readonly rule: FillRule }
  | { readonly kind: "stroke"; readonly subpaths: Subpaths; readonly pen: Pen }
  | {
      readonly kind: "symbol";
      readonly drawable: Drawable;
      readonly x: number;
      readonly y: number;
      readonly angle: number;
    }
  | {
      readonly kind: "image";
      readonly bitmap: Bitmap;
      readonly left: number;
      readonly top: number;
      readonly scale: number;
    }
  | { readonly kind: "group"; readonly commands: readonly DrawCommand[]; readonly opacity: number }
);

export function isClosed(run: readonly number[]): boolean {
  return run.length > 4 && run[0] === run.at(-2) && run[1] === run.at(-1);
}

/** Returns the position in the image of a corner of a pattern's cell, such that the pattern is aligned to the world. */
export function patternOrigin(cell: Drawable, view: View): [x: number, y: number] {
  return [-(Math.round(view.worldX) % cell.right), -(Math.round(view.worldY) % cell.bottom)];
}

/** Returns a drawable's box in whole pixels, with one pixel added on each side for antialiasing. */
export function pixelBoundsOf(drawable: Drawable): { left: number; top: number; width: number; height: number } {
  const left = Math.floor(drawable.left) - 1;
  const top = Math.floor(drawable.top) - 1;
  return { left, top, width: Math.ceil(drawable.right) + 1 - left, height: Math.ceil(drawable.bottom) + 1 - top };
}

/**
 * Formats a number briefly. Rounding keeps small values from being written with an exponent, which PDF does not allow.
 */
export function decimal(value: number, places: number = 2): string {
  const unit = 10 ** places;
  return String(Math.round(value * unit) / unit);
}
