// Approximates a transform by a quadtree of cells, each with a polynomial that is much faster than the exact formulas.
// Cells are fixed in source coordinates and fitted on first use, so a point gets the same position in every tile.
import type { Envelope } from "../../../geometry/envelope.ts";
import { cellContains, expandToCellImage, fittedCell, unfittedCell, type Cell } from "./cell.ts";

/** The visibility of a transformed point. A point behind a globe's horizon gets the nearest position on the horizon. */
export const OFF_MAP: number = 0;
export const VISIBLE: number = 1;
export const BEHIND_HORIZON: number = 2;

/** The transform that a mesh approximates. */
export interface ExactTransform {
  /** Half the side of a square around the origin that contains every valid input. */
  readonly halfExtent: number;
  /** The length of a degree of the equator, in input units. */
  readonly degree: number;
  /** Transforms one point, and returns its visibility. */
  transform(x: number, y: number, out: Float64Array): number;
  /** Transforms points in place. Returns false unless all of them lie on one continuous part of the map. */
  transformAll(xy: Float64Array): boolean;
}

/** A larger cell is not fitted: it would seldom be accurate, and a whole lobe could lie between two of its samples. */
const MAX_CELL_DEGREES = 25;
/**
 * Smaller cells would cost more than they save. Where a cell of this size is still inaccurate, points are transformed
 * exactly.
 */
const MIN_CELL_DEGREES = 0.04;
const MAX_CELLS = 8192;
const samples = new Float64Array(50);

export class Mesh {
  readonly exact: ExactTransform;
  private root: Cell;
  private cells: number = 0;

  constructor(exact: ExactTransform) {
    this.exact = exact;
    this.root = this.fit(-exact.halfExtent, -exact.halfExtent, 2 * exact.halfExtent);
  }

  /** Returns the largest cell at a point whose error is within `tolerance`, or else the smallest cell there. */
  cellAt(x: number, y: number, tolerance: number): Cell {
    let cell = this.currentRoot();
    if (!cellContains(cell, x, y)) return cell;
    while (cell.error > tolerance && cell.size > MIN_CELL_DEGREES * this.exact.degree) {
      const half = cell.size / 2;
      cell = this.child(cell, (x >= cell.west + half ? 1 : 0) + (y >= cell.south + half ? 2 : 0));
    }
    return cell;
  }

  /**
   * Expands `out` to contain a transformed box. Returns false if the transform may not be smooth over the whole box.
   */
  expandToImage(box: Readonly<Envelope>, tolerance: number, out: Envelope): boolean {
    const root = this.currentRoot();
    if (!cellContains(root, box[0], box[1]) || !cellContains(root, box[2], box[3])) return false;
    const finest = Math.max(MIN_CELL_DEGREES * this.exact.degree, (box[2] - box[0]) / 2, (box[3] - box[1]) / 2);
    return this.expandWithin(root, box, tolerance, finest, out);
  }

  private expandWithin(cell: Cell, box: Readonly<Envelope>, tolerance: number, finest: number, out: Envelope): boolean {
    if (cell.error <= tolerance || (cell.size <= finest && cell.size <= MAX_CELL_DEGREES * this.exact.degree)) {
      if (cell.error < Infinity) expandToCellImage(cell, box, out);
      return cell.error < Infinity;
    }
    const x = cell.west + cell.size / 2;
    const y = cell.south + cell.size / 2;
    for (let quarter = 0; quarter < 4; quarter++) {
      if ((quarter & 1 ? box[2] < x : box[0] >= x) || (quarter & 2 ? box[3] < y : box[1] >= y)) continue;
      if (!this.expandWithin(this.child(cell, quarter), box, tolerance, finest, out)) return false;
    }
    return true;
  }

  /** Discards the tree once it has too many cells, which bounds its memory. */
  private currentRoot(): Cell {
    if (this.cells > MAX_CELLS) {
      this.root = unfittedCell(this.root.west, this.root.south, this.root.size);
      this.cells = 0;
    }
    return this.root;
  }

  private child(cell: Cell, quarter: number): Cell {
    const half = cell.size / 2;
    return (cell.children[quarter] ??= this.fit(
      cell.west + (quarter & 1) * half,
      cell.south + (quarter >> 1) * half,
      half,
    ));
  }

  private fit(west: number, south: number, size: number): Cell {
    this.cells++;
    if (size > MAX_CELL_DEGREES * this.exact.degree) return unfittedCell(west, south, size);
    for (let node = 0; node < 25; node++) {
      samples[node * 2] = west + ((node % 5) * size) / 4;
      samples[node * 2 + 1] = south + (Math.floor(node / 5) * size) / 4;
    }
    return this.exact.transformAll(samples) ? fittedCell(west, south, size, samples) : unfittedCell(west, south, size);
  }
}
