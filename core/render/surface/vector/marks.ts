import type { BlendMode } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import type { Bitmap, Figure, FillRule, Paint, Pen } from "../surface.ts";

/** Runs of x and y in pixels. */
export type Outline = readonly (readonly number[])[];

/** One call to a painter, kept until the page is written. */
export type Mark = { readonly mode: BlendMode } & (
  | { readonly kind: "fill"; readonly outline: Outline; readonly paint: Paint; readonly rule: FillRule }
  | { readonly kind: "stroke"; readonly outline: Outline; readonly pen: Pen }
  | { readonly kind: "stamp"; readonly figure: Figure; readonly x: number; readonly y: number; readonly angle: number }
  | {
      readonly kind: "image";
      readonly bitmap: Bitmap;
      readonly left: number;
      readonly top: number;
      readonly scale: number;
    }
  | { readonly kind: "group"; readonly marks: readonly Mark[]; readonly opacity: number }
);

export function isClosed(run: readonly number[]): boolean {
  return run.length > 4 && run[0] === run.at(-2) && run[1] === run.at(-1);
}

/** The corner of the pattern's cell that holds the image's own corner. */
export function patternOrigin(cell: Figure, view: View): [x: number, y: number] {
  return [-(Math.round(view.worldX) % cell.right), -(Math.round(view.worldY) % cell.bottom)];
}

/** A figure's box in whole pixels, with some room for soft edges. */
export function sheetOf(figure: Figure): { left: number; top: number; width: number; height: number } {
  const left = Math.floor(figure.left) - 1;
  const top = Math.floor(figure.top) - 1;
  return { left, top, width: Math.ceil(figure.right) + 1 - left, height: Math.ceil(figure.bottom) + 1 - top };
}

/** Short, and never with an exponent, which PDF does not know. */
export function decimal(value: number, places: number = 2): string {
  const unit = 10 ** places;
  return String(Math.round(value * unit) / unit);
}
