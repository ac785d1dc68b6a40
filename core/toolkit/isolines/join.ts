// Joins the pieces of one isoline value end to end. Ends are paired greedily, nearest first, and the pairs are then
// followed into chains and rings.
import { distanceToSegment, type Segment } from "../../geometry/relate/segments.ts";
import { UnionFind } from "../../geometry/union-find.ts";
import { isClosedRun } from "../../geometry/validity.ts";
import { concatenate, hasLength, reverseRun, runLength, type Run } from "../planar/runs.ts";
import type { SegmentIndex } from "../planar/segment-index.ts";
import { LineEnds, lineOf, otherEnd } from "./ends.ts";

/** For each end, the end that it is joined to, or `LOOSE`. */
type Partners = Int32Array;

const LOOSE = -1;
/** A line shorter than this many tolerances is more likely a link in a longer line than a ring of its own. */
const MIN_RING_TOLERANCES = 4;

/** Joins the unambiguous cases: two ends that coincide within `rounding`, with no third end there. */
export function joinTouching(lines: readonly Run[], rounding: number): Run[] {
  const ends = new LineEnds(lines.filter((line) => !isClosedRun(line)));
  const partners = new Int32Array(ends.count).fill(LOOSE);
  for (let end = 0; end < ends.count; end++) {
    if (partners[end] !== LOOSE) continue;
    const near = ends.near(end, rounding);
    if (near.length === 1 && partners[near[0]] === LOOSE && !doubleBack(ends, end, near[0], rounding))
      pair(partners, end, near[0]);
  }
  return lines.filter(isClosedRun).concat(chainsOf(ends, partners, rounding));
}

/** Joins ends within the tolerance, nearest first, at the midpoint between them. */
export function joinNear(
  lines: readonly Run[],
  tolerance: number,
  border: SegmentIndex,
  mayDoubleBack: boolean = false,
): Run[] {
  const ends = new LineEnds(lines.filter((line) => !isClosedRun(line)));
  const toBorder = Float64Array.from(
    { length: ends.count },
    (_, end) => border.nearest(...ends.position(end), tolerance)?.distance ?? Infinity,
  );
  // Two lines that leave the map side by side are much nearer to the border than to each other.
  const mayJoin = (end: number, other: number): boolean =>
    ends.gap(end, other) <= 2 * (toBorder[end] + toBorder[other]) &&
    (mayDoubleBack || !doubleBack(ends, end, other, tolerance));
  const choices = Array.from(toBorder, (_, end) => ends.near(end, tolerance).filter((other) => mayJoin(end, other)));
  const partners = pairNearest(ends, choices, tolerance);
  rematchUnpaired(partners, choices, (end) => toBorder[end] <= tolerance);
  return lines.filter(isClosedRun).concat(chainsOf(ends, partners, tolerance));
}

/** Whether two lines leave their ends in the same direction. They are then more likely duplicates than a sharp bend. */
function doubleBack(ends: LineEnds, end: number, other: number, tolerance: number): boolean {
  if (lineOf(end) === lineOf(other)) return false;
  if (ends.gap(end, other, 1) === 0) return true;
  const [first, second] = [end, other].map((each) => {
    const [[x0, y0], [x1, y1]] = [ends.position(each), ends.position(each, 1)];
    return { x0, y0, x1, y1, dimension: 1 };
  });
  const runsAlong = ({ x0, y0, x1, y1 }: Segment, guide: Segment): boolean =>
    Math.hypot(x1 - x0, y1 - y0) > 2 * tolerance && distanceToSegment(guide, x1, y1) <= tolerance;
  return runsAlong(first, second) || runsAlong(second, first);
}

function pair(partners: Partners, end: number, other: number): void {
  partners[end] = other;
  partners[other] = end;
}

function pairNearest(ends: LineEnds, choices: readonly number[][], tolerance: number): Partners {
  const partners = new Int32Array(ends.count).fill(LOOSE);
  const pairs = choices
    .flatMap((others, end) => others.map((other) => ({ end, other, gap: ends.gap(end, other) })))
    .sort((a, b) => a.gap - b.gap);
  const chains = new UnionFind(ends.lines.length);
  const lengths = ends.lines.map(runLength);
  for (const shortestRing of [MIN_RING_TOLERANCES * tolerance, 0]) {
    for (const { end, other } of pairs) {
      if (partners[end] !== LOOSE || partners[other] !== LOOSE) continue;
      const [chain, otherChain] = [chains.find(lineOf(end)), chains.find(lineOf(other))];
      if (chains.union(chain, otherChain)) lengths[chain] += lengths[otherChain];
      else if (lengths[chain] < shortestRing) continue;
      pair(partners, end, other);
    }
  }
  return partners;
}

/** Lets an unpaired end take another end's partner, if the displaced end has a second choice or is at the border. */
function rematchUnpaired(partners: Partners, choices: readonly number[][], isAtBorder: (end: number) => boolean): void {
  for (const [end, others] of choices.entries()) {
    for (const other of others) {
      if (partners[end] !== LOOSE || isAtBorder(end)) break;
      const displaced = partners[other];
      if (displaced !== LOOSE) {
        const second = choices[displaced].find((choice) => choice !== end && partners[choice] === LOOSE);
        if (second !== undefined) pair(partners, displaced, second);
        else if (isAtBorder(displaced)) partners[displaced] = LOOSE;
        else continue;
      }
      pair(partners, end, other);
    }
  }
}

/** Follows the pairs into lines and rings. A ring that is no longer than the tolerance is a scrap, and is dropped. */
function chainsOf(ends: LineEnds, partners: Partners, tolerance: number): Run[] {
  const isUsed = new Uint8Array(ends.lines.length);
  function joinPointAt(end: number): number[] {
    const [[x0, y0], [x1, y1]] = [ends.position(end), ends.position(partners[end] === LOOSE ? end : partners[end])];
    return [(x0 + x1) / 2, (y0 + y1) / 2];
  }
  function chainFrom(first: number): Run {
    const chunks: ArrayLike<number>[] = [joinPointAt(first)];
    for (let end = first; end !== LOOSE && !isUsed[lineOf(end)]; end = partners[otherEnd(end)]) {
      const inner = ends.lines[lineOf(end)].subarray(2, -2);
      chunks.push(end % 2 === 0 ? inner : reverseRun(inner), joinPointAt(otherEnd(end)));
      isUsed[lineOf(end)] = 1;
    }
    return concatenate(chunks);
  }
  const chains: Run[] = [];
  for (let end = 0; end < ends.count; end++) {
    if (partners[end] === LOOSE && !isUsed[lineOf(end)]) chains.push(chainFrom(end));
  }
  for (let end = 0; end < ends.count; end += 2) {
    const ring = isUsed[lineOf(end)] ? undefined : chainFrom(end);
    if (ring && runLength(ring) > tolerance) chains.push(ring);
  }
  return chains.filter(hasLength);
}
