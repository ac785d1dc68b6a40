// Transforms points through a mesh to world pixels, which have the view's resolution but count from the origin of its
// CRS. Decimation and resampling work in world pixels, so that every tile keeps the same vertices.
import type { Envelope } from "../../../geometry/envelope.ts";
import type { View } from "../../view.ts";
import { cellContains, valueAt, type Cell } from "./cell.ts";
import { OFF_MAP, VISIBLE, type Mesh } from "./mesh.ts";

/** How far a point may be from its exact position, in pixels. */
const MAX_ERROR = 0.05;

export class PointProjector {
  /** The last point that was projected, and its cell. */
  x: number = 0;
  y: number = 0;
  cell: Cell;
  /** Whether the last point came from the cell's polynomial and not from the exact transform. */
  isInterpolated: boolean = false;
  /** The size of a pixel in the target's units. */
  readonly pixel: number;
  readonly mesh: Mesh;
  /** Pixels per target unit. */
  readonly scaleX: number;
  readonly scaleY: number;
  private readonly exactPoint: Float64Array = new Float64Array(2);

  constructor(mesh: Mesh, view: View) {
    this.mesh = mesh;
    this.pixel = Math.min(view.resolutionX, view.resolutionY);
    this.scaleX = 1 / view.resolutionX;
    this.scaleY = -1 / view.resolutionY;
    this.cell = mesh.cellAt(NaN, NaN, 0);
  }

  /** Sets `x` and `y`, and returns `VISIBLE`, `BEHIND_HORIZON` or `OFF_MAP`. */
  project(x: number, y: number): number {
    if (!this.isInterpolated || !cellContains(this.cell, x, y)) {
      this.cell = this.mesh.cellAt(x, y, MAX_ERROR * this.pixel);
      this.isInterpolated = this.cell.error <= MAX_ERROR * this.pixel;
      if (!this.isInterpolated) return this.projectExactly(x, y);
    }
    const { west, south, size, terms } = this.cell;
    const scale = 2 / size;
    const u = (x - west) * scale - 1;
    const v = (y - south) * scale - 1;
    this.x = valueAt(terms, 0, u, v) * this.scaleX;
    this.y = valueAt(terms, 9, u, v) * this.scaleY;
    return VISIBLE;
  }

  private projectExactly(x: number, y: number): number {
    const visibility = Number.isFinite(x + y) ? this.mesh.exact.transform(x, y, this.exactPoint) : OFF_MAP;
    this.x = this.exactPoint[0] * this.scaleX;
    this.y = this.exactPoint[1] * this.scaleY;
    return visibility;
  }

  /**
   * Sets `out` to the world pixels that contain a transformed box. Returns false if the box may meet an edge of the
   * map.
   */
  pixelBounds(box: Readonly<Envelope>, out: Envelope): boolean {
    out[0] = out[1] = Infinity;
    out[2] = out[3] = -Infinity;
    if (!this.mesh.expandToImage(box, this.pixel / 2, out)) return false;
    this.toPixels(out, out);
    return true;
  }

  /** Converts a box in the target's units to world pixels, and grows it by `MAX_ERROR`. `out` may be `box`. */
  toPixels(box: Readonly<Envelope>, out: Envelope): void {
    const top = box[3] * this.scaleY - MAX_ERROR;
    out[3] = box[1] * this.scaleY + MAX_ERROR;
    out[1] = top;
    out[0] = box[0] * this.scaleX - MAX_ERROR;
    out[2] = box[2] * this.scaleX + MAX_ERROR;
  }
}
