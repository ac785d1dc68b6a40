// Glyph outlines as Bézier contours: scaling, synthetic bold and italic, and flattening to rings.

import { Path } from "../../geometry/path.ts";

/** A closed curve: its first point, then for each segment its control points and its end. */
export interface Contour {
  readonly xy: number[];
  /** How many points each segment takes: 1 for a line, 2 for a quadratic curve, 3 for a cubic one. */
  readonly degrees: number[];
}

/** How far a flattened curve may deviate from the true curve, in pixels. */
const FLATNESS = 0.06;
const MAX_PIECES = 64;

export function rectangle(left: number, top: number, right: number, bottom: number): Contour {
  return { xy: [left, top, right, top, right, bottom, left, bottom, left, top], degrees: [1, 1, 1, 1] };
}

/** Scales a contour, and shears it to the right by `slant` for each unit of height. */
export function scaled({ xy, degrees }: Contour, scale: number, slant: number): Contour {
  return { xy: xy.map((value, i) => (i % 2 === 0 ? value - xy[i + 1] * slant : value) * scale), degrees };
}

/**
 * Makes a synthetic bold: moves every edge outward by `amount`, and the whole glyph to the right by the same amount.
 */
export function emboldened(contours: readonly Contour[], amount: number): Contour[] {
  const outward = amount * Math.sign(contours.reduce((sum, contour) => sum + areaOf(contour), 0));
  return contours.map(({ xy, degrees }) => {
    const moved: number[] = [];
    for (let i = 0; i < xy.length; i += 2) {
      const [backX, backY] = directionToNeighbour(xy, i, -2);
      const [aheadX, aheadY] = directionToNeighbour(xy, i, 2);
      // The mitre of the two edges, kept short at a sharp corner.
      const mitre = outward / Math.max(0.5, 1 - backX * aheadX - backY * aheadY);
      moved.push(xy[i] + amount + (aheadY - backY) * mitre, xy[i + 1] - (aheadX - backX) * mitre);
    }
    return { xy: moved, degrees };
  });
}

function areaOf({ xy }: Contour): number {
  let area = 0;
  for (let i = 2; i < xy.length; i += 2) area += xy[i - 2] * xy[i + 1] - xy[i] * xy[i - 1];
  return area / 2;
}

function directionToNeighbour(xy: readonly number[], from: number, step: number): [number, number] {
  for (let i = (from + step + xy.length) % xy.length; i !== from; i = (i + step + xy.length) % xy.length) {
    const length = Math.hypot(xy[i] - xy[from], xy[i + 1] - xy[from + 1]);
    if (length > 0) return [(xy[i] - xy[from]) / length, (xy[i + 1] - xy[from + 1]) / length];
  }
  return [0, 0];
}

/** Approximates contours, which must be in pixels, by rings of straight segments. */
export function flattened(contours: readonly Contour[]): Path {
  const path = new Path();
  for (const { xy, degrees } of contours) {
    path.add(xy[0], xy[1]);
    let at = 0;
    for (const degree of degrees) {
      if (degree > 1) addCurve(xy, at, degree, path);
      at += degree * 2;
      path.add(xy[at], xy[at + 1]);
    }
    path.endRun();
  }
  return path;
}

/** Adds the vertices between the ends of a curve. */
function addCurve(xy: readonly number[], at: number, degree: number, path: Path): void {
  const bendAt = (i: number): number =>
    Math.hypot(xy[i] - 2 * xy[i + 2] + xy[i + 4], xy[i + 1] - 2 * xy[i + 3] + xy[i + 5]);
  const sag = degree === 2 ? bendAt(at) / 4 : Math.max(bendAt(at), bendAt(at + 2)) * 0.75;
  const pieces = Math.min(MAX_PIECES, Math.ceil(Math.sqrt(sag / FLATNESS)));
  for (let piece = 1; piece < pieces; piece++) {
    path.add(bezier(xy, at, degree, piece / pieces), bezier(xy, at + 1, degree, piece / pieces));
  }
}

function bezier(values: readonly number[], at: number, degree: number, t: number): number {
  const u = 1 - t;
  if (degree === 2) return u * u * values[at] + 2 * u * t * values[at + 2] + t * t * values[at + 4];
  return u * u * (u * values[at] + 3 * t * values[at + 2]) + t * t * (3 * u * values[at + 4] + t * values[at + 6]);
}
