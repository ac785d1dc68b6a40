// Reprojects lines and rings that need no clipping. It passes their vertices to the resampler chunk by chunk, and skips
// the chunks of a large geometry that are outside the window.
import { emptyEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import type { Lines, Polygon } from "../../../geometry/geometry.ts";
import { CHUNK_SEGMENTS, outlineIndexOf } from "../../../geometry/outline-index.ts";
import type { Path } from "../../../geometry/path.ts";
import { closeRing, DECIMATION, EVERYWHERE } from "../projection.ts";
import type { PointProjector } from "./point-projector.ts";
import { Resampler } from "./resampler.ts";

/** A line or ring with at most this many vertices is not decimated, or a small building would lose its corners. */
const FEW_VERTICES = 6;

export class OutlineProjector {
  private readonly pointProjector: PointProjector;
  private readonly resampler: Resampler;
  private readonly left: number;
  private readonly top: number;
  private readonly box: Envelope = emptyEnvelope();
  private readonly pixels: Envelope = emptyEnvelope();

  /** `left` and `top` are the world pixel at the view's corner. */
  constructor(pointProjector: PointProjector, left: number, top: number) {
    this.pointProjector = pointProjector;
    this.resampler = new Resampler(pointProjector, left, top);
    this.left = left;
    this.top = top;
  }

  project(geometry: Lines | Polygon, path: Path, window: Readonly<Envelope> = EVERYWHERE): void {
    const { resampler } = this;
    const { xy, ends } = geometry;
    const cuts = geometry.type === "Polygon" ? geometry.cuts : undefined;
    const index = window === EVERYWHERE ? undefined : outlineIndexOf(geometry);
    resampler.path = path;
    resampler.inRing = geometry.type === "Polygon";
    for (let side = 0; side < 4; side++) resampler.window[side] = window[side] + (side & 1 ? this.top : this.left);

    for (let run = 0, count = ends ? ends.length : 1; run < count; run++) {
      const first = ends && run > 0 ? ends[run - 1] : 0;
      const last = (ends ? ends[run] : xy.length / 2) - 1;
      if (last <= first || (index && this.outcodeOf(index.runs, run) !== 0)) continue;
      const before = path.length;
      const minDistance = last - first < FEW_VERTICES ? 0 : DECIMATION;
      const isWhole = this.projectRun(xy, cuts, first, last, minDistance, index?.chunks);
      if (!resampler.inRing) {
        resampler.endLine();
        continue;
      }
      if (isWhole && minDistance > 0 && path.length - before <= FEW_VERTICES) {
        // A ring that decimation has nearly collapsed is redone more finely, so that it keeps its area.
        path.dropRun();
        this.projectRun(xy, cuts, first, last, DECIMATION / 8, undefined);
      }
      closeRing(path);
      path.endRun(run > 0);
    }
  }

  /**
   * Decimation starts afresh in each chunk, so skipping a chunk does not affect the others. Returns false if any was
   * skipped.
   */
  private projectRun(
    xy: Float64Array,
    cuts: Uint8Array | undefined,
    first: number,
    last: number,
    minDistance: number,
    chunks: Float64Array | undefined,
  ): boolean {
    const { resampler } = this;
    let isWhole = true;
    resampler.jumpTo(xy[first * 2], xy[first * 2 + 1]);
    for (let from = first; from < last;) {
      let chunk = Math.floor(from / CHUNK_SEGMENTS);
      let outcode = chunks ? this.outcodeOf(chunks, chunk) : 0;
      const isOutside = outcode !== 0;
      while (chunks && outcode !== 0 && (chunk + 1) * CHUNK_SEGMENTS < last) {
        outcode &= this.outcodeOf(chunks, chunk + 1);
        if (outcode !== 0) chunk++;
      }
      const to = Math.min(last, (chunk + 1) * CHUNK_SEGMENTS);
      if (isOutside) {
        resampler.jumpTo(xy[to * 2], xy[to * 2 + 1]);
        isWhole = false;
      } else {
        resampler.follow(xy, cuts, from, to, minDistance);
      }
      from = to;
    }
    return isWhole;
  }

  /** Returns a box's outcode: one bit for each side of the window that the whole box lies beyond. */
  private outcodeOf(boxes: Float64Array, index: number): number {
    const { box, pixels } = this;
    const { window } = this.resampler;
    for (let side = 0; side < 4; side++) box[side] = boxes[index * 4 + side];
    if (!this.pointProjector.pixelBounds(box, pixels)) return 0;
    return (
      (pixels[2] < window[0] ? 1 : 0) |
      (pixels[0] > window[2] ? 2 : 0) |
      (pixels[3] < window[1] ? 4 : 0) |
      (pixels[1] > window[3] ? 8 : 0)
    );
  }
}
