// Infers which side of each isoline is the higher side, whichever way the line was drawn. A face between two values is
// above the lower and below the higher, and is on the same side of all its lines of one value. These constraints are
// merged in a union-find, those backed by the most length first, so that a fault in the lines has only a local effect.
import { UnionFind } from "../../geometry/union-find.ts";
import { edgeOf } from "../planar/graph.ts";
import { runLength } from "../planar/runs.ts";
import { isCliff, totalLengthsBy, type FaceEdge, type Subdivision } from "./subdivision.ts";

/** Says that two line sides are both above their isolines, or both below. The weight is a length of isoline. */
interface Evidence {
  readonly lineSides: readonly [number, number];
  readonly weight: number;
}

export interface Slopes {
  /** Whether the face is above the isoline along this edge. */
  isAbove(faceEdge: FaceEdge): boolean;
  /** The faces that were assumed to be below their isolines, for lack of evidence. */
  readonly guesses: readonly number[];
}

/** Isoline n has the side 2n + 2 on its left and 2n + 3 on its right. The sides 0 and 1 stand for the two answers. */
const [ABOVE, BELOW] = [0, 1];

/** `known` lists the faces that the user has said to be above or below their isolines. */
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
  // Along a cliff, a face also touches lines of levels that do not bound it.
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

/** Returns, for each edge, the length of the longest edge before it in the list. */
function longestSoFar(faceEdges: readonly FaceEdge[]): Map<FaceEdge, number> {
  let longest = 0;
  return new Map(
    faceEdges.slice(1).map((faceEdge, at) => [faceEdge, (longest = Math.max(longest, faceEdges[at].length))]),
  );
}

/** Ranks the faces by how likely each is the sea: border faces by their islands, then by length of border. */
function likeliestLowFaces({ graph, faces, isolines, faceEdges }: Subdivision, tolerance: number): number[] {
  const ranked = Array.from(faceEdges.keys(), (face) => {
    const edges = faces.cycles[face].flat().map((halfEdge) => graph.edges[edgeOf(halfEdge)]);
    const onBorder = edges.filter(({ edgeSources }) => edgeSources.every(({ source }) => source >= isolines.length));
    const length = onBorder.reduce((sum, { xy }) => sum + runLength(xy), 0);
    // An island that grazes the border may have been snapped to it, so a very short contact does not count.
    return { face, length, islands: length > 4 * tolerance ? faces.cycles[face].length : 0 };
  });
  return ranked.sort((a, b) => b.islands - a.islands || b.length - a.length).map(({ face }) => face);
}
