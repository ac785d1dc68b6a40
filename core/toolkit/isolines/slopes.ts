import { UnionFind } from "../../geometry/union-find.ts";
import { edgeOf } from "../planar/graph.ts";
import { runLength } from "../planar/runs.ts";
import { isCliff, totalLengthsBy, type FaceEdge, type Subdivision } from "./subdivision.ts";

/** That two banks are both above their isolines, or both below. The weight is the length of line that says so. */
interface Evidence {
  readonly lineSides: readonly [number, number];
  readonly weight: number;
}

export interface Slopes {
  /** Whether the shore's face is above its isoline. */
  isAbove(faceEdge: FaceEdge): boolean;
  /** The faces that were taken to be below, where nothing told. */
  readonly guesses: readonly number[];
}

/** Isoline n has the banks 2n + 2 on its left and 2n + 3 on its right. These two stand for the answers. */
const [ABOVE, BELOW] = [0, 1];

/**
 * Finds the higher side of each isoline, whichever way it was drawn. A face between two values is above the one and
 * below the other, and it is on the same side of all its lines of one value. The weightiest evidence is taken first,
 * so a fault in the lines spoils no more than its own neighbourhood.
 */
export function inferSlopes(
  subdivision: Subdivision,
  known: readonly { face: number; isAbove: boolean }[],
  tolerance: number,
): Slopes {
  const sameSide = new UnionFind(subdivision.isolines.length * 2 + 2);
  function accept(lineSide: number, other: number): boolean {
    if (sameSide.find(lineSide) === sameSide.find(other ^ 1)) return false;
    return sameSide.union(lineSide, other) && sameSide.union(lineSide ^ 1, other ^ 1);
  }
  // Along a cliff a face meets lines that it has no part in.
  const isClear = ({ halfEdge }: FaceEdge): boolean => !isCliff(subdivision, halfEdge);
  const evidence = [...subdivision.faceEdges.values()].flatMap((faceEdges) => evidenceOf(faceEdges.filter(isClear)));
  for (const { lineSides } of evidence.sort((a, b) => b.weight - a.weight)) accept(...lineSides);

  const assign = (face: number, answer: number): boolean => {
    const faceEdges = totalLengthsBy(subdivision.faceEdges.get(face) ?? [], lineSideOf);
    return faceEdges.filter((faceEdge) => accept(lineSideOf(faceEdge), answer)).length > 0;
  };
  for (const { face, isAbove } of known) assign(face, isAbove ? ABOVE : BELOW);
  const guesses = likeliestLowFaces(subdivision, tolerance).filter((face) => assign(face, BELOW));
  return { isAbove: (faceEdge) => sameSide.find(lineSideOf(faceEdge)) === sameSide.find(ABOVE), guesses };
}

function lineSideOf({ isoline, isLeft }: FaceEdge): number {
  return isoline * 2 + (isLeft ? 2 : 3);
}

function evidenceOf(faceEdges: readonly FaceEdge[]): Evidence[] {
  const evidence: Evidence[] = [];
  const lineSides = totalLengthsBy(faceEdges, lineSideOf);
  const longestOfLevel = new Map(lineSides.toReversed().map((faceEdge) => [faceEdge.level, lineSideOf(faceEdge)]));
  for (const faceEdge of lineSides) {
    const longestSide = longestOfLevel.get(faceEdge.level) as number;
    if (longestSide !== lineSideOf(faceEdge))
      evidence.push({ lineSides: [longestSide, lineSideOf(faceEdge)], weight: faceEdge.length });
  }
  const levels = totalLengthsBy(lineSides, ({ level }) => level);
  const longestBelow = longestSoFar(levels.toSorted((a, b) => a.level - b.level));
  const longestAbove = longestSoFar(levels.toSorted((a, b) => b.level - a.level));
  for (const faceEdge of levels) {
    const rise = (longestAbove.get(faceEdge) ?? 0) - (longestBelow.get(faceEdge) ?? 0);
    if (rise === 0) continue;
    evidence.push({
      lineSides: [lineSideOf(faceEdge), rise > 0 ? ABOVE : BELOW],
      weight: Math.min(faceEdge.length, Math.abs(rise)),
    });
  }
  return evidence;
}

/** For each shore, the length of the longest before it. */
function longestSoFar(faceEdges: readonly FaceEdge[]): Map<FaceEdge, number> {
  let longest = 0;
  return new Map(
    faceEdges.slice(1).map((faceEdge, at) => [faceEdge, (longest = Math.max(longest, faceEdges[at].length))]),
  );
}

/** Faces along the border come first: those with the most islands, and then those with the most border. */
function likeliestLowFaces({ graph, faces, isolines, faceEdges }: Subdivision, tolerance: number): number[] {
  const ranked = Array.from(faceEdges.keys(), (face) => {
    const edges = faces.cycles[face].flat().map((halfEdge) => graph.edges[edgeOf(halfEdge)]);
    const onBorder = edges.filter(({ edgeSources }) => edgeSources.every(({ source }) => source >= isolines.length));
    const length = onBorder.reduce((sum, { xy }) => sum + runLength(xy), 0);
    // An island that grazes the border may have been tied to it across a joint.
    return { face, length, islands: length > 4 * tolerance ? faces.cycles[face].length : 0 };
  });
  return ranked.sort((a, b) => b.islands - a.islands || b.length - a.length).map(({ face }) => face);
}
