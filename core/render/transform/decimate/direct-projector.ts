// Decimates geometry in source coordinates and transforms only the vertices that remain. In a large geometry it skips
// the chunks of vertices that are outside the window or smaller than a pixel.
import { unwrapGeometry } from "../../../crs/dateline.ts";
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Geometry, Lines, Polygon } from "../../../geometry/geometry.ts";
import { CHUNK_SEGMENTS, outlineIndexOf } from "../../../geometry/outline-index.ts";
import type { Path, Shapes } from "../../../geometry/path.ts";
import { approximateCosine } from "../mercator.ts";
import type { PixelTransform } from "../pixel-transform.ts";
import { closeRing, DECIMATION, EVERYWHERE, snapToWorldEdge, type Projector } from "../projection.ts";
import { Decimator, HAS_CUT_EDGE, MAY_CROSS_DATELINE } from "./decimator.ts";

/** Memoises `unwrapGeometry`, a pure function of one immutable geometry, so no entry can go stale. */
const unwrapped = new WeakMap<Lines | Polygon, Lines | Polygon>();
let shared: Decimator | undefined;

export class DirectProjector implements Projector {
  readonly transform: PixelTransform;
  private readonly decimator: Decimator = (shared ??= new Decimator());
  /** The last window that was passed, and the same window in source units. */
  private window: Readonly<Envelope> | undefined = undefined;
  private windowInSource: Readonly<Envelope> = EVERYWHERE;
  /** The box within which the current call's result must be correct, in source units. */
  private activeWindow: Readonly<Envelope> = EVERYWHERE;

  constructor(transform: PixelTransform) {
    this.transform = transform;
  }

  pixelBounds(envelope: Readonly<Envelope>, out: Envelope): Envelope {
    const { transform } = this;
    // A wide feature may cross the dateline, and if it goes right round the world it is closed over a pole.
    const wide = transform.geographic && envelope[2] - envelope[0] > 180;
    const top = transform.toY(wide && envelope[3] > 0 ? Math.max(90, envelope[3]) : envelope[3]);
    const bottom = transform.toY(wide && envelope[1] < 0 ? Math.min(-90, envelope[1]) : envelope[1]);
    out[0] = transform.toX(wide ? envelope[0] - 360 : envelope[0]);
    out[2] = transform.toX(wide ? envelope[2] + 360 : envelope[2]);
    out[1] = top;
    out[3] = bottom;
    return out;
  }

  project(geometry: Geometry, out: Shapes, window?: Readonly<Envelope>): void {
    if (window && window !== this.window) {
      this.window = window;
      this.windowInSource = this.transform.toSource(window);
    }
    this.activeWindow = window ? this.windowInSource : EVERYWHERE;
    switch (geometry.type) {
      case "Point":
      case "MultiPoint":
        for (let at = 0; at < geometry.xy.length; at += 2) this.addVertex(geometry.xy, at, out.points);
        return out.points.endRun();
      case "LineString":
      case "MultiLineString":
        return this.projectOutline(geometry, out.lines);
      case "Polygon":
        return this.projectOutline(geometry, out.polygons);
      default:
        for (const part of geometry.parts) this.project(part, out, window);
    }
  }

  private addVertex(xy: Float64Array, at: number, path: Path): void {
    if (Number.isFinite(xy[at] + xy[at + 1])) path.add(this.transform.toX(xy[at]), this.transform.toY(xy[at + 1]));
  }

  private projectOutline(geometry: Lines | Polygon, path: Path): void {
    const { decimator, transform } = this;
    const { length, runs } = path;
    decimator.configure(transform, this.activeWindow);
    decimator.flags = 0;
    this.decimateRuns(geometry, path);
    // Few geometries cross the dateline, so a geometry is unwrapped and redone only after a long jump has been seen.
    if (decimator.flags & MAY_CROSS_DATELINE) {
      const whole = unwrapped.get(geometry) ?? unwrapGeometry(geometry);
      unwrapped.set(geometry, whole);
      if (whole !== geometry) {
        path.length = length;
        path.runs = runs;
        this.decimateRuns(whole, path);
      }
    }
    if (decimator.flags & HAS_CUT_EDGE)
      for (const longitude of [-180, 180]) snapToWorldEdge(path, length, transform.toX(longitude));
  }

  private decimateRuns(geometry: Lines | Polygon, path: Path): void {
    const { decimator } = this;
    const { xy, ends } = geometry;
    const isRing = geometry.type === "Polygon";
    const cuts = isRing ? geometry.cuts : undefined;
    const index = outlineIndexOf(geometry);
    for (let run = 0, next = 0, count = ends ? ends.length : 1; run < count; run++) {
      const from = next;
      next = ends ? ends[run] : xy.length / 2;
      if (next - from < 2) continue;
      if (index && this.transform.geographic && index.runs[run * 4 + 2] - index.runs[run * 4] > 180)
        decimator.flags |= MAY_CROSS_DATELINE;
      if (index && this.outcodeOf(index.runs, run) !== 0) continue;
      if (index && next - from > CHUNK_SEGMENTS * 4)
        this.decimateLongRun(xy, cuts, from, next - 1, isRing, index.chunks, path);
      else decimator.add(xy, cuts, from, next, isRing, "whole", path);
      path.endRun(isRing && run > 0);
    }
  }

  /** Returns a box's outcode: one bit for each side of the window that the whole box lies beyond. */
  private outcodeOf(boxes: Float64Array, box: number): number {
    const { activeWindow } = this;
    const at = box * 4;
    return (
      (boxes[at + 2] < activeWindow[0] ? 1 : 0) |
      (boxes[at] > activeWindow[2] ? 2 : 0) |
      (boxes[at + 3] < activeWindow[1] ? 4 : 0) |
      (boxes[at + 1] > activeWindow[3] ? 8 : 0)
    );
  }

  /** Decimation starts afresh in each chunk, so skipping the chunks outside the window changes nothing inside it. */
  private decimateLongRun(
    xy: Float64Array,
    cuts: Uint8Array | undefined,
    first: number,
    last: number,
    isRing: boolean,
    chunks: Float64Array,
    path: Path,
  ): void {
    const start = path.length;
    this.addVertex(xy, first * 2, path);
    for (let from = first; from < last;) {
      let chunk = Math.floor(from / CHUNK_SEGMENTS);
      let outcode = this.outcodeOf(chunks, chunk);
      const outside = outcode !== 0;
      // Consecutive chunks beyond the same side are replaced by one segment, which also stays beyond that side.
      while (outcode !== 0 && (chunk + 1) * CHUNK_SEGMENTS < last) {
        outcode &= this.outcodeOf(chunks, chunk + 1);
        if (outcode !== 0) chunk++;
      }
      const to = Math.min(last, (chunk + 1) * CHUNK_SEGMENTS);
      if (outside || (!cuts && this.isUnderPixel(chunks, chunk))) this.addVertex(xy, to * 2, path);
      else this.decimator.add(xy, cuts, from, to + 1, isRing, path.length === start ? "first" : "next", path);
      from = to;
    }
    if (isRing) closeRing(path);
  }

  private isUnderPixel(boxes: Float64Array, box: number): boolean {
    const { pixelX, pixelY, mercator } = this.transform;
    const at = box * 4;
    return (
      boxes[at + 2] - boxes[at] < DECIMATION * pixelX &&
      boxes[at + 3] - boxes[at + 1] < DECIMATION * pixelY * (mercator ? approximateCosine(boxes[at + 1]) : 1)
    );
  }
}
