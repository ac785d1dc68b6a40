// A prepared geometry, in the sense of JTS: the segments of a geometry, with a spatial index that is built on demand.
// It finds the segments near a place, and locates a point in the interior, on the boundary or in the exterior.
import Flatbush from "flatbush";
import { envelopeOf, type Envelope } from "../envelope.ts";
import { runsOf, simpleParts, type Geometry } from "../geometry.ts";
import { dimensionOf, signedRingArea } from "../measures.ts";
import { isOnSegment, orientationOf, type Segment } from "./segments.ts";

export const INTERIOR: number = 0;
export const BOUNDARY: number = 1;
export const EXTERIOR: number = 2;

/** An index pays off only for a geometry of at least this many segments that is searched more than a few times. */
const MIN_INDEXED_SEGMENTS = 32;
const SEARCHES_BEFORE_INDEX = 8;

export class PreparedGeometry {
  readonly envelope: Envelope;
  readonly segments: Segment[] = [];
  /** The first segment of each point, line and ring. */
  readonly firstSegments: Segment[] = [];
  /** The points at which an odd number of lines end. These points are the boundary of the lines. */
  private readonly lineEnds: Set<string> = new Set();
  private hasArea: boolean = false;
  private index: Flatbush | undefined;
  private searches: number = 0;

  constructor(geometry: Geometry) {
    this.envelope = envelopeOf(geometry);
    for (const part of simpleParts(geometry)) {
      const dimension = dimensionOf(part);
      if (dimension === 0)
        for (let i = 0; i < part.xy.length; i += 2) this.addRun(part.xy.subarray(i, i + 2), 0, false);
      else for (const [position, run] of runsOf(part).entries()) this.addRun(run, dimension, position > 0);
    }
  }

  /** Returns the segments whose envelopes intersect the box. */
  segmentsIn(minX: number, minY: number, maxX: number, maxY: number): Segment[] {
    const { segments, envelope } = this;
    if (minX > envelope[2] || maxX < envelope[0] || minY > envelope[3] || maxY < envelope[1]) return [];
    if (segments.length >= MIN_INDEXED_SEGMENTS && ++this.searches > SEARCHES_BEFORE_INDEX) {
      this.index ??= buildIndex(segments);
      return this.index.search(minX, minY, maxX, maxY).map((position) => segments[position]);
    }
    return segments.filter(
      ({ x0, y0, x1, y1 }) =>
        (y0 >= minY || y1 >= minY) &&
        (y0 <= maxY || y1 <= maxY) &&
        (x0 >= minX || x1 >= minX) &&
        (x0 <= maxX || x1 <= maxX),
    );
  }

  segmentsNear({ x0, y0, x1, y1 }: Segment, distance: number = 0): Segment[] {
    const [minX, minY] = [Math.min(x0, x1) - distance, Math.min(y0, y1) - distance];
    return this.segmentsIn(minX, minY, Math.max(x0, x1) + distance, Math.max(y0, y1) + distance);
  }

  /** Returns `INTERIOR`, `BOUNDARY` or `EXTERIOR`. */
  locate(x: number, y: number): number {
    let dimension = -1;
    for (const segment of this.segmentsIn(x, y, x, y)) {
      if (isOnSegment(segment, x, y)) dimension = Math.max(dimension, segment.dimension);
    }
    if (dimension === 2) return BOUNDARY;
    if (this.isInArea(x, y)) return INTERIOR;
    if (dimension < 0) return EXTERIOR;
    return this.isLineEnd(x, y) ? BOUNDARY : INTERIOR;
  }

  /** Whether a point is inside the polygons, by its winding number. The point must not lie on a ring. */
  isInArea(x: number, y: number): boolean {
    if (!this.hasArea || x < this.envelope[0]) return false;
    let winding = 0;
    for (const segment of this.segmentsIn(x, y, Infinity, y)) {
      if (segment.dimension < 2 || segment.y0 > y === segment.y1 > y) continue;
      const direction = segment.y1 > y ? 1 : -1;
      if (orientationOf(segment, x, y) === direction) winding += direction;
    }
    return winding !== 0;
  }

  isLineEnd(x: number, y: number): boolean {
    return this.lineEnds.size > 0 && this.lineEnds.has(`${x} ${y}`);
  }

  private addRun(run: Float64Array, dimension: number, isHole: boolean): void {
    if (run.length === 0 || !run.every(Number.isFinite)) return;
    const first = this.segments.length;
    const isReversed = dimension === 2 && signedRingArea(run) > 0 === isHole;
    for (let i = 2; i < run.length; i += 2) {
      const from = isReversed ? i : i - 2;
      const to = isReversed ? i - 2 : i;
      if (run[from] === run[to] && run[from + 1] === run[to + 1]) continue;
      this.segments.push({ x0: run[from], y0: run[from + 1], x1: run[to], y1: run[to + 1], dimension });
    }
    if (this.segments.length === first)
      this.segments.push({ x0: run[0], y0: run[1], x1: run[0], y1: run[1], dimension: 0 });
    this.firstSegments.push(this.segments[first]);
    this.hasArea ||= dimension === 2;
    if (dimension !== 1) return;
    for (const end of [`${run[0]} ${run[1]}`, `${run.at(-2)} ${run.at(-1)}`]) {
      if (!this.lineEnds.delete(end)) this.lineEnds.add(end);
    }
  }
}

function buildIndex(segments: readonly Segment[]): Flatbush {
  const index = new Flatbush(segments.length);
  for (const { x0, y0, x1, y1 } of segments)
    index.add(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
  index.finish();
  return index;
}

const preparedGeometries = new WeakMap<Geometry, PreparedGeometry>();

/** Caches the prepared form while the geometry lives. Use it for a geometry that is compared with many others. */
export function prepare(geometry: Geometry): void {
  preparedGeometries.set(geometry, asPrepared(geometry));
}

/** Returns the form that `prepare` cached, or else builds a temporary prepared form. */
export function asPrepared(geometry: Geometry): PreparedGeometry {
  return preparedGeometries.get(geometry) ?? new PreparedGeometry(geometry);
}

export function preparedEnvelopeOf(geometry: Geometry): Envelope {
  return preparedGeometries.get(geometry)?.envelope ?? envelopeOf(geometry);
}
