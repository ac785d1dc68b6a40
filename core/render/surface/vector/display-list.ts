import type { BlendMode } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import type { Bitmap, Drawable, FillRule, Paint, Pen } from "../surface.ts";

/** Runs of x and y in pixels. */
export type Subpaths = readonly (readonly number[])[];

/** One call to a painter, kept until the page is written. */
export type DrawCommand = { readonly mode: BlendMode } & (
  | { readonly kind: "fill"; readonly subpaths: Subpaths; readonly paint: Paint; readonly rule: FillRule }
  | { readonly kind: "stroke"; readonly subpaths: Subpaths; readonly pen: Pen }
  | {
      readonly kind: "stamp";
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

/** The corner of the pattern's cell that holds the image's own corner. */
export function patternOrigin(cell: Drawable, view: View): [x: number, y: number] {
  return [-(Math.round(view.worldX) % cell.right), -(Math.round(view.worldY) % cell.bottom)];
}

/** A figure's box in whole pixels, with some room for soft edges. */
export function pixelBoundsOf(drawable: Drawable): { left: number; top: number; width: number; height: number } {
  const left = Math.floor(drawable.left) - 1;
  const top = Math.floor(drawable.top) - 1;
  return { left, top, width: Math.ceil(drawable.right) + 1 - left, height: Math.ceil(drawable.bottom) + 1 - top };
}

/** Short, and never with an exponent, which PDF does not know. */
export function decimal(value: number, places: number = 2): string {
  const unit = 10 ** places;
  return String(Math.round(value * unit) / unit);
}
