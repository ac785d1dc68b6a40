// Noding: splits lines wherever they intersect, so that the resulting arcs meet only at their ends. It works in
// floating point and moves no input vertex. Rounding a crossing bends its segments a little, which may make new
// crossings, so the search is repeated until it finds none (iterated noding).
import { InputError } from "../../base/errors.ts";
import {
  crossProperly,
  fractionAlong,
  fractionAtCrossing,
  isOnSegment,
  type Segment,
} from "../../geometry/relate/segments.ts";
import { concatenate, hasLength, segmentOf, type Run } from "./runs.ts";
import { SegmentIndex, type RunLocation } from "./segment-index.ts";

/** Arcs that meet only at their ends. Where input runs coincide, their arcs are equal single segments. */
export interface Noded {
  /** The runs of this index are the arcs, in order along each input run. */
  readonly arcs: SegmentIndex;
  /** For each arc, the index of the input run that it is part of. */
  readonly sources: readonly number[];
}

export interface NodingSettings {
  /** Whether two runs split each other. Default: all runs do, and each run splits itself too. */
  readonly cuts?: (run: number, other: number) => boolean;
  readonly onProgress?: (fraction: number) => void;
}

const MAX_CROSSINGS = 500_000;
const MAX_ROUNDS = 12;
/** A crossing snaps to a vertex whose distance is within this fraction of the coordinates' magnitude. */
const ROUNDING = 2 ** -46;

export function nodeRuns(runs: readonly Run[], { cuts, onProgress }: NodingSettings = {}): Noded {
  let noded: Noded = { arcs: new SegmentIndex(runs), sources: [...runs.keys()] };
  for (let round = 0; ; round++) {
    const { arcs, sources } = noded;
    const locations = findIntersections(noded, round > 0, { cuts, onProgress: round === 0 ? onProgress : undefined });
    if (locations.length === 0) return noded;
    if (round === MAX_ROUNDS) {
      throw new InputError(`lines cross too closely to be told apart at ${locations[0].x}, ${locations[0].y}`);
    }
    const pieces = cutAt(arcs.runs, locations);
    noded = {
      arcs: new SegmentIndex(pieces.flat()),
      sources: pieces.flatMap((list, arc) => list.map(() => sources[arc])),
    };
  }
}

/** Splits the runs at the locations, and returns the pieces of each run. */
export function cutAt(runs: readonly Run[], locations: readonly RunLocation[]): Run[][] {
  const locationsOn = runs.map((): RunLocation[] => []);
  for (const location of locations) locationsOn[location.run].push(location);
  return runs.map((run, index) => {
    if (locationsOn[index].length === 0) return [run];
    const fractionOf = ({ at, x, y }: RunLocation): number => fractionAlong(segmentOf(run, at), x, y);
    const stops = locationsOn[index].sort((a, b) => a.at - b.at || fractionOf(a) - fractionOf(b));
    let last = { at: 0, x: run[0], y: run[1] };
    return [...stops, { at: run.length - 4, x: run[run.length - 2], y: run[run.length - 1] }]
      .map((stop) => {
        const piece = concatenate([[last.x, last.y], run.subarray(last.at + 2, stop.at + 2), [stop.x, stop.y]]);
        last = stop;
        return piece;
      })
      .filter(hasLength);
  });
}

function findIntersections(
  { arcs, sources }: Noded,
  onlyEnds: boolean,
  { cuts, onProgress }: NodingSettings,
): RunLocation[] {
  const { runs } = arcs;
  const locations: RunLocation[] = [];
  let crossings = 0;
  function cut(run: number, at: number, x: number, y: number): void {
    const xy = runs[run];
    const isStart = at === 0 && x === xy[0] && y === xy[1];
    const isEnd = at === xy.length - 4 && x === xy[at + 2] && y === xy[at + 3];
    if (!isStart && !isEnd) locations.push({ run, at, x, y });
  }
  function intersectPair(run: number, at: number, otherRun: number, otherAt: number): void {
    if (cuts && !cuts(sources[run], sources[otherRun])) return;
    const areInARow = run === otherRun && Math.abs(at - otherAt) === 2;
    if (areInARow && !doublesBack(runs[run], Math.min(at, otherAt))) return;
    const [a, b] = [segmentOf(runs[run], at), segmentOf(runs[otherRun], otherAt)];
    const isCrossing = crossProperly(a, b);
    if (isCrossing && ++crossings > MAX_CROSSINGS) {
      throw new InputError(`the lines cross more than ${MAX_CROSSINGS.toLocaleString("en")} times`, { fault: "limit" });
    }
    for (const [x, y] of isCrossing ? [crossingOf(a, b)] : [...endsOn(a, b), ...endsOn(b, a)]) {
      cut(run, at, x, y);
      cut(otherRun, otherAt, x, y);
    }
  }
  arcs.forEachPair(intersectPair, onlyEnds, onProgress);
  return locations;
}

function doublesBack(xy: Run, at: number): boolean {
  const onward =
    (xy[at + 2] - xy[at]) * (xy[at + 4] - xy[at + 2]) + (xy[at + 3] - xy[at + 1]) * (xy[at + 5] - xy[at + 3]);
  if (onward > 0) return false;
  return (
    isOnSegment(segmentOf(xy, at), xy[at + 4], xy[at + 5]) || isOnSegment(segmentOf(xy, at + 2), xy[at], xy[at + 1])
  );
}

function endsOf({ x0, y0, x1, y1 }: Segment): number[][] {
  return [
    [x0, y0],
    [x1, y1],
  ];
}

function endsOn(host: Segment, segment: Segment): number[][] {
  return endsOf(segment).filter(([x, y]) => isOnSegment(host, x, y));
}

/** Returns the same point for any order and direction of the segments, so that coinciding edges are split alike. */
function crossingOf(first: Segment, second: Segment): number[] {
  const [a, b] = [eastward(first), eastward(second)].sort((p, q) => p.x0 - q.x0 || p.y0 - q.y0);
  // For segments that are almost parallel the fraction is unreliable, so the point is clamped to both envelopes.
  const fraction = Math.max(0, Math.min(1, fractionAtCrossing(a, b) || 0));
  const x = clamp(clamp(a.x0 + (a.x1 - a.x0) * fraction, a.x0, a.x1), b.x0, b.x1);
  const y = clamp(clamp(a.y0 + (a.y1 - a.y0) * fraction, a.y0, a.y1), b.y0, b.y1);
  const ends = [...endsOf(a), ...endsOf(b)];
  const maxDistance = Math.max(...ends.flat().map(Math.abs)) * ROUNDING;
  const distanceTo = (end: number[]): number => Math.hypot(end[0] - x, end[1] - y);
  const [nearest] = ends.sort((p, q) => distanceTo(p) - distanceTo(q));
  return distanceTo(nearest) <= maxDistance ? nearest : [x, y];
}

function eastward(segment: Segment): Segment {
  const { x0, y0, x1, y1 } = segment;
  return (x0 - x1 || y0 - y1) < 0 ? segment : { ...segment, x0: x1, y0: y1, x1: x0, y1: y0 };
}

function clamp(value: number, one: number, other: number): number {
  return Math.max(Math.min(one, other), Math.min(Math.max(one, other), value));
}
