// One cell of a mesh: a square over which the transform is approximated by a biquadratic polynomial.
import type { Envelope } from "../../../geometry/envelope.ts";

export interface Cell {
  readonly west: number;
  readonly south: number;
  readonly size: number;
  /** For x and then for y, the coefficients of u^i v^j at 3j + i, where u and v run from -1 to 1. */
  readonly terms: Float64Array;
  /**
   * The polynomial's estimated error in target units. It is infinite if the transform is not smooth over the whole
   * cell.
   */
  readonly error: number;
  /** The most that a transformed segment deviates from its chord, divided by the square of the segment's length. */
  readonly curvature: number;
  readonly children: (Cell | undefined)[];
}

const NO_TERMS = new Float64Array(18);

export function unfittedCell(west: number, south: number, size: number): Cell {
  const children = [undefined, undefined, undefined, undefined];
  return { west, south, size, terms: NO_TERMS, error: Infinity, curvature: Infinity, children };
}

/**
 * Fits a cell to 5 by 5 transformed samples. Nine of them define the polynomial, and the 16 between them measure its
 * error.
 */
export function fittedCell(west: number, south: number, size: number, samples: Float64Array): Cell {
  const unfitted = unfittedCell(west, south, size);
  const terms = interpolate(samples);
  let error = 0;
  for (let node = 0; node < 25; node++) {
    const u = (node % 5) / 2 - 1;
    const v = Math.floor(node / 5) / 2 - 1;
    const residual =
      Math.abs(valueAt(terms, 0, u, v) - samples[node * 2]) + Math.abs(valueAt(terms, 9, u, v) - samples[node * 2 + 1]);
    error = Math.max(error, 1.5 * residual);
  }
  const total = (...powers: number[]): number =>
    powers.reduce((sum, at) => sum + Math.hypot(terms[at], terms[at + 9]), 0);
  if (!(error < total(1, 3) / 20)) return unfitted;
  const curvature = (total(2, 4, 6) + 3 * total(5, 7) + 6 * total(8)) / (size * size);
  return { west, south, size, terms, error, curvature, children: unfitted.children };
}

export function cellContains({ west, south, size }: Cell, x: number, y: number): boolean {
  return x >= west && x < west + size && y >= south && y < south + size;
}

/** Evaluates a polynomial. `first` is 0 for x and 9 for y. */
export function valueAt(terms: Float64Array, first: number, u: number, v: number): number {
  const constant = terms[first] + u * (terms[first + 1] + u * terms[first + 2]);
  const linear = terms[first + 3] + u * (terms[first + 4] + u * terms[first + 5]);
  const square = terms[first + 6] + u * (terms[first + 7] + u * terms[first + 8]);
  return constant + v * (linear + v * square);
}

function interpolate(samples: Float64Array): Float64Array {
  const terms = new Float64Array(18);
  const parabola = (at: number, stride: number): void => {
    const [before, middle, after] = [terms[at], terms[at + stride], terms[at + 2 * stride]];
    terms[at] = middle;
    terms[at + stride] = (after - before) / 2;
    terms[at + 2 * stride] = (after + before) / 2 - middle;
  };
  for (let axis = 0; axis < 2; axis++) {
    for (let node = 0; node < 9; node++)
      terms[axis * 9 + node] = samples[(node % 3) * 4 + Math.floor(node / 3) * 20 + axis];
    for (let row = 0; row < 3; row++) parabola(axis * 9 + row * 3, 1);
    for (let column = 0; column < 3; column++) parabola(axis * 9 + column, 3);
  }
  return terms;
}

/** Expands `out` to contain the transform of the part of a box that lies in the cell. */
export function expandToCellImage(
  { west, south, size, terms, error, curvature }: Cell,
  box: Readonly<Envelope>,
  out: Envelope,
): void {
  const u0 = Math.max(-1, ((box[0] - west) / size) * 2 - 1);
  const u1 = Math.min(1, ((box[2] - west) / size) * 2 - 1);
  const v0 = Math.max(-1, ((box[1] - south) / size) * 2 - 1);
  const v1 = Math.min(1, ((box[3] - south) / size) * 2 - 1);
  const buffer = 2 * error + (curvature * size * size * ((u1 - u0) ** 2 + (v1 - v0) ** 2)) / 4;
  for (let corner = 0; corner < 8; corner++) {
    const axis = corner >> 2;
    const value = valueAt(terms, axis * 9, corner & 1 ? u1 : u0, corner & 2 ? v1 : v0);
    if (value - buffer < out[axis]) out[axis] = value - buffer;
    if (value + buffer > out[axis + 2]) out[axis + 2] = value + buffer;
  }
}
