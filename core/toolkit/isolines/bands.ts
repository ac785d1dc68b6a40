// Finds the two levels between which each face lies, given the higher side of each isoline.
import { twinOf } from "../planar/graph.ts";
import type { Slopes } from "./slopes.ts";
import { totalLengthsBy, type FaceEdge, type Subdivision } from "./subdivision.ts";

/** The levels between which a face lies. A `lower` of -1, or an `upper` past the last level, means unbounded. */
export interface Band {
  readonly lower: number;
  readonly upper: number;
  /** The edges of the face that contradict the band which most of its outline implies. */
  readonly mismatches: readonly FaceEdge[];
}

/** Returns the band of each face within the border. A face that touches no isoline is unbounded on both sides. */
export function bandsOf(subdivision: Subdivision, slopes: Slopes, levelCount: number): Map<number, Band> {
  const unbounded: Band = { lower: -1, upper: levelCount, mismatches: [] };
  return new Map(
    Array.from(subdivision.faceEdges, ([face, faceEdges]) => [
      face,
      faceEdges.length > 0 ? bandOf(subdivision, faceEdges, slopes) : unbounded,
    ]),
  );
}

/**
 * The band is the one that the greatest length of the face's outline implies. Where a line is missing, other edges lie
 * outside that band, and the band is widened to include them. An edge between two junctions does not widen the band,
 * since it belongs to a line that has strayed across another line.
 */
function bandOf({ graph, junctions }: Subdivision, faceEdges: readonly FaceEdge[], { isAbove }: Slopes): Band {
  const lowerOf = (faceEdge: FaceEdge): number => faceEdge.level - (isAbove(faceEdge) ? 0 : 1);
  // Along a cliff several lines share an edge. Only the level that is nearest to the face counts.
  const rankOf = (faceEdge: FaceEdge): number => (isAbove(faceEdge) ? faceEdge.level : -faceEdge.level);
  const nearest = new Map(
    faceEdges.toSorted((a, b) => rankOf(a) - rankOf(b)).map((faceEdge) => [faceEdge.halfEdge, faceEdge]),
  );
  const totals = totalLengthsBy([...nearest.values()], lowerOf);
  let [lower, upper] = [lowerOf(totals[0]), lowerOf(totals[0]) + 1];
  const mismatches: FaceEdge[] = [];
  for (const faceEdge of nearest.values()) {
    const [from, to] = [graph.origins[faceEdge.halfEdge], graph.origins[twinOf(faceEdge.halfEdge)]];
    if (junctions.has(from) && junctions.has(to)) continue;
    // Where a line crosses itself, its sides swap along the loop, so a loop is not reported as a mismatch.
    const isLoop = from === to && graph.outgoing[from].length > 2;
    if (lowerOf(faceEdge) !== lowerOf(totals[0]) && !isLoop) mismatches.push(faceEdge);
    lower = Math.min(lower, faceEdge.level);
    upper = Math.max(upper, faceEdge.level);
  }
  return { lower, upper, mismatches };
}
