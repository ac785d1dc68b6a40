// Adaptive resampling. A segment that is straight in the source is a curve on the map, so it is halved until each part
// is nearly straight. Vertices are also decimated here, after they have been projected.
import type { Envelope } from "../../../geometry/envelope.ts";
import { Path } from "../../../geometry/path.ts";
import { valueAt, type Cell } from "./cell.ts";
import { BEHIND_HORIZON, OFF_MAP, VISIBLE } from "./mesh.ts";
import type { PointProjector } from "./point-projector.ts";

/** A segment is halved until its curve is within this many pixels of straight. */
const MAX_DEVIATION = 0.25;
/** The tolerance for cut edges, which often lie against each other, so that any gap shows as a hairline. */
const FINE_DEVIATION = 0.12;
/**
 * A longer segment is always halved, because three samples could miss a bend or a short visible part near the horizon.
 */
const MAX_STEP_DEGREES = 20;
const MAX_HALVINGS = 48;
/** The most vertices that one segment can gain, in case a projection's formulas are noisy at the scale of a pixel. */
const MAX_ADDED_VERTICES = 16384;

/** A point in source coordinates and in world pixels. */
interface Sample {
  readonly sourceX: number;
  readonly sourceY: number;
  readonly x: number;
  readonly y: number;
  readonly visibility: number;
}

export class Resampler {
  path: Path = new Path();
  inRing: boolean = false;
  /** The window in world pixels. Segments outside it are not subdivided. */
  readonly window: Envelope = [0, 0, 0, 0];
  private readonly pointProjector: PointProjector;
  /** The world pixel at the view's top left corner. */
  private readonly left: number;
  private readonly top: number;
  /**
   * The square of a degree, in source units. A longer segment is never decimated: it may go round a pole and end near
   * its start.
   */
  private readonly squareDegree: number;

  // The last vertex that was kept. It is not a `Sample`, so that the usual segment allocates nothing.
  private sourceX: number = 0;
  private sourceY: number = 0;
  private x: number = 0;
  private y: number = 0;
  private visibility: number = OFF_MAP;
  private cell: Cell | undefined = undefined;
  private budget: number = 0;

  constructor(pointProjector: PointProjector, left: number, top: number) {
    this.pointProjector = pointProjector;
    this.left = left;
    this.top = top;
    this.squareDegree = pointProjector.mesh.exact.degree ** 2;
  }

  /**
   * Adds the vertices after `from` up to and including `to`, except those within `minDistance` pixels of the last one
   * kept.
   */
  follow(xy: Float64Array, cuts: Uint8Array | undefined, from: number, to: number, minDistance: number): void {
    for (let i = from + 1; i <= to; i++) {
      if (!cuts) i = this.followWithinCell(xy, i, to, minDistance);
      if (i > to) return;
      const mustStay = i === to || (cuts !== undefined && (cuts[i] | cuts[i + 1]) !== 0);
      this.lineTo(xy[i * 2], xy[i * 2 + 1], cuts ? cuts[i] : 0, mustStay ? 0 : minDistance);
    }
  }

  /**
   * The hot path: does what `lineTo` does, while segments are short and stay in the current cell. It is one loop over
   * locals, because numbers that are passed between methods get boxed. Returns the first vertex that it did not handle.
   */
  private followWithinCell(xy: Float64Array, first: number, last: number, minDistance: number): number {
    const { cell, path, left, top } = this;
    if (!cell || this.visibility !== VISIBLE) return first;
    const { west, south, size, terms } = cell;
    const { scaleX, scaleY, pixel } = this.pointProjector;
    const longest = Math.min((FINE_DEVIATION * pixel) / cell.curvature, this.squareDegree);
    const scale = 2 / size;
    path.reserve(last - first + 1);
    let { sourceX, sourceY, x, y } = this;
    let i = first;
    for (; i <= last; i++) {
      const nextX = xy[i * 2];
      const nextY = xy[i * 2 + 1];
      if (!(nextX >= west && nextX < west + size && nextY >= south && nextY < south + size)) break;
      if ((nextX - sourceX) * (nextX - sourceX) + (nextY - sourceY) * (nextY - sourceY) >= longest) break;
      const u = (nextX - west) * scale - 1;
      const v = (nextY - south) * scale - 1;
      const pixelX = valueAt(terms, 0, u, v) * scaleX;
      const pixelY = valueAt(terms, 9, u, v) * scaleY;
      if (Math.abs(pixelX - x) < minDistance && Math.abs(pixelY - y) < minDistance && i < last) continue;
      sourceX = nextX;
      sourceY = nextY;
      x = pixelX;
      y = pixelY;
      path.xy[path.length * 2] = x - left;
      path.xy[path.length * 2 + 1] = y - top;
      path.cuts[path.length++] = 0;
    }
    this.sourceX = sourceX;
    this.sourceY = sourceY;
    this.x = x;
    this.y = y;
    return i;
  }

  private lineTo(sourceX: number, sourceY: number, cut: number, minDistance: number): void {
    const { pointProjector } = this;
    const visibility = pointProjector.project(sourceX, sourceY);
    if (visibility === OFF_MAP) return;
    const { x, y, cell, isInterpolated } = pointProjector;
    if (this.visibility !== OFF_MAP) {
      const squared = (sourceX - this.sourceX) ** 2 + (sourceY - this.sourceY) ** 2;
      const isClose = Math.abs(x - this.x) < minDistance && Math.abs(y - this.y) < minDistance;
      if (isClose && visibility === this.visibility && squared < this.squareDegree) return;
      const isStraight =
        isInterpolated && cell === this.cell && squared * cell.curvature < FINE_DEVIATION * pointProjector.pixel;
      if (!isStraight) this.curveTo({ sourceX, sourceY, x, y, visibility }, cut);
    }
    this.add(x, y, visibility, cut);
    this.sourceX = sourceX;
    this.sourceY = sourceY;
    this.cell = isInterpolated ? cell : undefined;
  }

  /** Adds a vertex without resampling the segment that leads to it. */
  jumpTo(sourceX: number, sourceY: number): void {
    this.visibility = OFF_MAP;
    this.lineTo(sourceX, sourceY, 0, 0);
  }

  /** Behind the horizon a line is broken off, and a ring continues along the horizon as a cut edge. */
  private add(x: number, y: number, visibility: number, cut: number): void {
    const isHidden = visibility === BEHIND_HORIZON || this.visibility === BEHIND_HORIZON;
    if (visibility === BEHIND_HORIZON && !this.inRing) this.endLine();
    else this.path.add(x - this.left, y - this.top, isHidden && this.inRing ? 1 : cut);
    this.x = x;
    this.y = y;
    this.visibility = visibility;
  }

  endLine(): void {
    const { path } = this;
    if (path.length - path.start(path.runs) < 2) path.dropRun();
    else path.endRun();
  }

  private curveTo(end: Sample, cut: number): void {
    const start = { sourceX: this.sourceX, sourceY: this.sourceY, x: this.x, y: this.y, visibility: this.visibility };
    this.budget = MAX_ADDED_VERTICES;
    this.subdivide(start, this.midpoint(start, end), end, cut, MAX_HALVINGS);
  }

  private midpoint(from: Sample, to: Sample): Sample {
    const { pointProjector } = this;
    const sourceX = (from.sourceX + to.sourceX) / 2;
    const sourceY = (from.sourceY + to.sourceY) / 2;
    const visibility = pointProjector.project(sourceX, sourceY);
    return { sourceX, sourceY, x: pointProjector.x, y: pointProjector.y, visibility };
  }

  /** Adds the vertices between two samples. */
  private subdivide(from: Sample, middle: Sample, to: Sample, cut: number, halvings: number): void {
    if (middle.visibility === OFF_MAP || halvings === 0 || this.budget === 0) return;
    const early = this.midpoint(from, middle);
    const late = this.midpoint(middle, to);
    const length = Math.abs(to.sourceX - from.sourceX) + Math.abs(to.sourceY - from.sourceY);
    if (length < MAX_STEP_DEGREES * this.pointProjector.mesh.exact.degree) {
      const deviation = Math.max(
        deviationFromChord(early, from, to, 0.25),
        deviationFromChord(middle, from, to, 0.5),
        deviationFromChord(late, from, to, 0.75),
      );
      const chord = Math.abs(to.x - from.x) + Math.abs(to.y - from.y);
      const visibilities = from.visibility | early.visibility | middle.visibility | late.visibility | to.visibility;
      const meetsHorizon = visibilities === (VISIBLE | BEHIND_HORIZON) && chord > MAX_DEVIATION;
      if (!meetsHorizon && deviation <= (cut && this.inRing ? FINE_DEVIATION : MAX_DEVIATION)) return;
      if (this.isOutside(from, to, 2 * deviation + 1) && (visibilities & BEHIND_HORIZON) === 0) return;
    }
    this.budget--;
    this.subdivide(from, early, middle, cut, halvings - 1);
    this.add(middle.x, middle.y, middle.visibility, cut);
    this.subdivide(middle, late, to, cut, halvings - 1);
  }

  private isOutside(from: Sample, to: Sample, buffer: number): boolean {
    const { window } = this;
    return (
      Math.max(from.x, to.x) + buffer < window[0] ||
      Math.max(from.y, to.y) + buffer < window[1] ||
      Math.min(from.x, to.x) - buffer > window[2] ||
      Math.min(from.y, to.y) - buffer > window[3]
    );
  }
}

function deviationFromChord({ x, y, visibility }: Sample, from: Sample, to: Sample, fraction: number): number {
  if (visibility === OFF_MAP) return 0;
  return Math.abs(x - from.x - (to.x - from.x) * fraction) + Math.abs(y - from.y - (to.y - from.y) * fraction);
}
