// Tests whether a cursor is on a painted line, polygon or graphic, for feature info.
import { Path } from "../../../geometry/path.ts";
import type { PlacedGraphic } from "../graphics/placed-graphic.ts";
import { flatten } from "../marks/outline.ts";
import { crossingsOfRow, distanceToRun } from "../path-measures.ts";

/** A position in the image, with a tolerance in pixels. */
export interface Cursor {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/**
 * - `paint`: the cursor is on what the feature paints.
 * - `edge`: the cursor is outside a polygon, but on or near its outline.
 * - `unpainted`: the cursor is inside a polygon, where the polygon has no paint.
 */
export type HitKind = "paint" | "edge" | "unpainted";

const contours = new Path();

/** Whether the cursor is inside the path by the even-odd rule, so that a hole counts as outside. */
export function encloses(path: Path, { x, y }: Cursor): boolean {
  return crossingsOfRow(path, 0, path.runs, y).filter((crossing) => crossing > x).length % 2 === 1;
}

/** Whether the cursor touches a line `width` pixels wide along the path. */
export function touchesLine(path: Path, width: number, { x, y, radius }: Cursor): boolean {
  for (let run = 0; run < path.runs; run++) {
    if (distanceToRun(path, run, x, y) <= width / 2 + radius) return true;
  }
  return false;
}

/**
 * Whether the cursor touches a graphic that is anchored at (x, y). A mark counts with all that it encloses, filled or
 * not, and an icon counts as its bounding box.
 */
export function touchesGraphic(placed: PlacedGraphic, x: number, y: number, angle: number, cursor: Cursor): boolean {
  const { source, style, width, height } = placed.symbol;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const unrotated = {
    x: (cursor.x - x) * cos + (cursor.y - y) * sin - width * (0.5 - placed.anchorX),
    y: (cursor.y - y) * cos - (cursor.x - x) * sin - height * (placed.anchorY - 0.5),
    radius: cursor.radius,
  };
  if (source.kind !== "mark") {
    return Math.abs(unrotated.x) <= width / 2 + cursor.radius && Math.abs(unrotated.y) <= height / 2 + cursor.radius;
  }
  flatten(source.outline.contours, [height, 0, 0, height, 0, 0], contours);
  return encloses(contours, unrotated) || touchesLine(contours, style.stroke?.width ?? 0, unrotated);
}
