// A spatial index of the segments of many runs. Consecutive segments are grouped into chunks, whose envelopes go into a
// packed R-tree, so that millions of segments need no object each.
import Flatbush from "flatbush";
import { emptyEnvelope, expandToVertices, type Envelope } from "../../geometry/envelope.ts";
import { fractionAlong } from "../../geometry/relate/segments.ts";
import { segmentOf, type Run } from "./runs.ts";

/** A point on the segment that starts at `runs[run][at]`. */
export interface RunLocation {
  readonly run: number;
  readonly at: number;
  readonly x: number;
  readonly y: number;
}

export interface NearestPoint extends RunLocation {
  readonly distance: number;
}

type Visit<Result> = (run: number, at: number) => Result;
type VisitPair = (run: number, at: number, otherRun: number, otherAt: number) => void;

/** A chunk is twelve segments. An entry in the tree for each segment would take more memory than the lines. */
const CHUNK_ORDINATES = 24;

export class SegmentIndex {
  readonly runs: readonly Run[];
  readonly envelope: Envelope = emptyEnvelope();
  private readonly tree: Flatbush | undefined;
  private readonly owners: Uint32Array;
  private readonly starts: Uint32Array;

  constructor(runs: readonly Run[]) {
    const count = runs.reduce((sum, run) => sum + Math.ceil((run.length - 2) / CHUNK_ORDINATES), 0);
    this.runs = runs;
    this.owners = new Uint32Array(count);
    this.starts = new Uint32Array(count);
    if (count === 0) return;
    this.tree = new Flatbush(count);
    let chunk = 0;
    for (const [owner, run] of runs.entries()) {
      for (let start = 0; start < run.length - 2; start += CHUNK_ORDINATES, chunk++) {
        this.owners[chunk] = owner;
        this.starts[chunk] = start;
        this.tree.add(...this.boxOf(chunk));
      }
    }
    this.tree.finish();
    this.envelope = [this.tree.minX, this.tree.minY, this.tree.maxX, this.tree.maxY];
  }

  /** Visits the segments whose envelopes intersect the box. */
  forEachWithin(box: Readonly<Envelope>, visit: Visit<void>): void {
    for (const chunk of this.tree?.search(...box) ?? []) {
      const run = this.owners[chunk];
      for (let at = this.starts[chunk], end = this.endOf(chunk); at < end; at += 2) {
        if (meetsBox(this.runs[run], at, box[0], box[1], box[2], box[3])) visit(run, at);
      }
    }
  }

  /**
   * Visits each pair of segments whose envelopes intersect, once. With `onlyEnds`, it may skip a pair in which neither
   * segment is at an end of its run.
   */
  forEachPair(visit: VisitPair, onlyEnds: boolean, onProgress?: (fraction: number) => void): void {
    const { owners } = this;
    const isWanted = (chunk: number): boolean =>
      !onlyEnds || owners[chunk - 1] !== owners[chunk] || owners[chunk + 1] !== owners[chunk];
    for (let chunk = 0; chunk < owners.length; chunk++) {
      if (chunk % 4096 === 0) onProgress?.(chunk / owners.length);
      if (!isWanted(chunk)) continue;
      const box = this.boxOf(chunk);
      for (const other of this.tree?.search(...box) ?? []) {
        if (other >= chunk || !isWanted(other)) this.pairUp(chunk, box, other, visit);
      }
    }
  }

  /** Returns the nearest point within `maxDistance` on the segments for which `accepts` is true, or undefined. */
  nearest(x: number, y: number, maxDistance: number, accepts?: Visit<boolean>): NearestPoint | undefined {
    let nearest: NearestPoint | undefined;
    const search = (chunks: readonly number[] = []): void => {
      for (const chunk of chunks) {
        const run = this.owners[chunk];
        for (let at = this.starts[chunk], end = this.endOf(chunk); at < end; at += 2) {
          if (!meetsBox(this.runs[run], at, x - maxDistance, y - maxDistance, x + maxDistance, y + maxDistance))
            continue;
          if (accepts && !accepts(run, at)) continue;
          const nearestPoint = nearestPointOn(this.runs[run], run, at, x, y);
          if (nearestPoint.distance <= maxDistance) [nearest, maxDistance] = [nearestPoint, nearestPoint.distance];
        }
      }
    };
    if (maxDistance === Infinity) search(this.tree?.neighbors(x, y, 1));
    search(this.tree?.neighbors(x, y, Infinity, maxDistance));
    return nearest;
  }

  private pairUp(chunk: number, box: Readonly<Envelope>, other: number, visit: VisitPair): void {
    const [run, otherRun] = [this.owners[chunk], this.owners[other]];
    const [own, xy] = [this.runs[run], this.runs[otherRun]];
    const ownEnd = this.endOf(chunk);
    for (let i = this.starts[other], end = this.endOf(other); i < end; i += 2) {
      if (!meetsBox(xy, i, box[0], box[1], box[2], box[3])) continue;
      const minX = Math.min(xy[i], xy[i + 2]);
      const maxX = Math.max(xy[i], xy[i + 2]);
      const minY = Math.min(xy[i + 1], xy[i + 3]);
      const maxY = Math.max(xy[i + 1], xy[i + 3]);
      for (let at = this.starts[chunk], last = other === chunk ? i : ownEnd; at < last; at += 2) {
        if (meetsBox(own, at, minX, minY, maxX, maxY)) visit(run, at, otherRun, i);
      }
    }
  }

  private endOf(chunk: number): number {
    return Math.min(this.starts[chunk] + CHUNK_ORDINATES, this.runs[this.owners[chunk]].length - 2);
  }

  private boxOf(chunk: number): Envelope {
    const run = this.runs[this.owners[chunk]];
    return expandToVertices(emptyEnvelope(), run, this.starts[chunk] / 2, this.endOf(chunk) / 2 + 1);
  }
}

function meetsBox(xy: Run, at: number, minX: number, minY: number, maxX: number, maxY: number): boolean {
  return (
    (xy[at] >= minX || xy[at + 2] >= minX) &&
    (xy[at] <= maxX || xy[at + 2] <= maxX) &&
    (xy[at + 1] >= minY || xy[at + 3] >= minY) &&
    (xy[at + 1] <= maxY || xy[at + 3] <= maxY)
  );
}

function nearestPointOn(xy: Run, run: number, at: number, pointX: number, pointY: number): NearestPoint {
  const segment = segmentOf(xy, at);
  const { x0, y0, x1, y1 } = segment;
  const fraction = Math.max(0, fractionAlong(segment, pointX, pointY));
  const x = fraction >= 1 ? x1 : x0 + (x1 - x0) * fraction;
  const y = fraction >= 1 ? y1 : y0 + (y1 - y0) * fraction;
  return { run, at, x, y, distance: Math.hypot(x - pointX, y - pointY) };
}
