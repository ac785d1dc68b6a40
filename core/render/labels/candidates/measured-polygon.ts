// The measurements that place a label in a polygon: area, centre, main axis and a point-in-polygon test.
import { emptyEnvelope, expandToVertices, type Envelope } from "../../../geometry/envelope.ts";

/** The number of horizontal lines that are searched for an interior point if the centroid is outside the polygon. */
const SCANLINES = 15;

/** A polygon in label space. */
export class MeasuredPolygon {
  /** The shell, then the holes. */
  readonly rings: readonly Float64Array[];
  readonly box: Envelope;
  /** In square pixels. */
  readonly area: number;
  private readonly centroid: [number, number];
  private cachedCentre: [number, number] | undefined = undefined;
  private crossingsY: number = NaN;
  private crossings: number[] = [];

  constructor(rings: readonly Float64Array[]) {
    this.rings = rings;
    this.box = expandToVertices(emptyEnvelope(), rings[0], 0, rings[0].length / 2);
    const [left, top, right, bottom] = this.box;
    const sums = [0, 0, 0];
    for (const [index, ring] of rings.entries()) {
      const moments = momentsOf(ring, left, top);
      for (let i = 0; i < 3; i++) sums[i] += moments[i] * Math.sign(moments[0]) * (index === 0 ? 1 : -1);
    }
    const [twiceArea, x, y] = sums;
    this.area = twiceArea / 2;
    this.centroid =
      twiceArea > 0
        ? [left + x / (3 * twiceArea), top + y / (3 * twiceArea)]
        : [(left + right) / 2, (top + bottom) / 2];
  }

  /** Returns the centroid if it is inside the polygon, or else an interior point. */
  centre(): [number, number] {
    return (this.cachedCentre ??= this.contains(...this.centroid) ? this.centroid : this.widestInteriorPoint());
  }

  contains(x: number, y: number): boolean {
    let isInside = false;
    for (const crossing of this.crossingsAt(y)) if (crossing < x) isInside = !isInside;
    return isInside;
  }

  /** Returns the direction in which most of the shell runs, in radians from about -π/2 to π/2. */
  axis(): number {
    const [xy] = this.rings;
    let cos = 0;
    let sin = 0;
    for (let i = 2; i < xy.length; i += 2) {
      const [dx, dy] = [xy[i] - xy[i - 2], xy[i + 1] - xy[i - 1]];
      const length = Math.hypot(dx, dy) || 1;
      cos += (dx * dx - dy * dy) / length;
      sin += (2 * dx * dy) / length;
    }
    const angle = Math.atan2(sin, cos) / 2;
    return angle > Math.PI / 2 - Math.PI / 180 ? angle - Math.PI : angle;
  }

  /** Returns the middle of the widest horizontal span inside the polygon, preferring spans near the centroid. */
  private widestInteriorPoint(): [number, number] {
    const [, top, , bottom] = this.box;
    let best = this.centroid;
    let bestScore = 0;
    for (let crossingsY = 0; crossingsY <= SCANLINES; crossingsY++) {
      const y = crossingsY === 0 ? this.centroid[1] : top + ((crossingsY - 0.5) / SCANLINES) * (bottom - top);
      const crossings = this.crossingsAt(y).sort((a, b) => a - b);
      const nearness = 1 - Math.abs(y - this.centroid[1]) / (bottom - top);
      for (let i = 1; i < crossings.length; i += 2) {
        const score = (crossings[i] - crossings[i - 1]) * nearness;
        if (score > bestScore) [best, bestScore] = [[(crossings[i] + crossings[i - 1]) / 2, y], score];
      }
    }
    return best;
  }

  /**
   * Returns each x at which the rings cross `y`. The last result is kept, since a label's samples mostly share one y.
   */
  private crossingsAt(y: number): number[] {
    if (y === this.crossingsY) return this.crossings;
    const crossings: number[] = [];
    for (const xy of this.rings) {
      for (let at = 0, last = xy.length - 2; at < xy.length; last = at, at += 2) {
        const above = y - xy[at + 1];
        if (above < 0 !== y < xy[last + 1])
          crossings.push(xy[at] + (above * (xy[last] - xy[at])) / (xy[last + 1] - xy[at + 1]));
      }
    }
    this.crossingsY = y;
    return (this.crossings = crossings);
  }
}

/**
 * Returns twice a ring's area (positive if clockwise on the screen) and six times its first moments about (left, top).
 */
export function momentsOf(xy: Float64Array, left: number, top: number): [number, number, number] {
  let twiceArea = 0;
  let x = 0;
  let y = 0;
  for (let at = 0, last = xy.length - 2; at < xy.length; last = at, at += 2) {
    const cross = (xy[last] - left) * (xy[at + 1] - top) - (xy[at] - left) * (xy[last + 1] - top);
    twiceArea += cross;
    x += (xy[last] + xy[at] - 2 * left) * cross;
    y += (xy[last + 1] + xy[at + 1] - 2 * top) * cross;
  }
  return [twiceArea, x, y];
}
