import { twinOf } from "../planar/graph.ts";
import type { Slopes } from "./slopes.ts";
import { totalLengthsBy, type FaceEdge, type Subdivision } from "./subdivision.ts";

/** The levels between which a face lies. One past the lowest or the highest is no bound. */
export interface Band {
  readonly lower: number;
  readonly upper: number;
  /** The shores that say otherwise than the longest. */
  readonly mismatches: readonly FaceEdge[];
}

/** The band of each face within the border. One that no isoline bounds has no bounds. */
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
 * A face's longest shore gives its band. Where a line is missing there are shores beyond that, and the band is widened
 * to hold them. A shore between two junctions does not widen it: that is a line which has strayed across another.
 */
function bandOf({ graph, junctions }: Subdivision, faceEdges: readonly FaceEdge[], { isAbove }: Slopes): Band {
  const lowerOf = (faceEdge: FaceEdge): number => faceEdge.level - (isAbove(faceEdge) ? 0 : 1);
  // Along a cliff several lines share an edge, and the face begins at the last of them.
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
    // A line that crosses itself shows its other side along the loop.
    const isLoop = from === to && graph.outgoing[from].length > 2;
    if (lowerOf(faceEdge) !== lowerOf(totals[0]) && !isLoop) mismatches.push(faceEdge);
    lower = Math.min(lower, faceEdge.level);
    upper = Math.max(upper, faceEdge.level);
  }
  return { lower, upper, mismatches };
}
