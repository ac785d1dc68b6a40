// Finds the faults in a set of isolines that `assemble` reports: loose ends, crossings, mismatched values and guesses.
import { polygonOf } from "../../geometry/build.ts";
import { interiorPointOf } from "../../geometry/measures.ts";
import { PreparedGeometry } from "../../geometry/relate/prepared.ts";
import { isClosedRun } from "../../geometry/validity.ts";
import { ringOf } from "../planar/faces.ts";
import { edgeOf, firstSegment } from "../planar/graph.ts";
import { intersectRegions } from "../planar/intersection.ts";
import type { Run } from "../planar/runs.ts";
import type { SegmentIndex } from "../planar/segment-index.ts";
import type { Band } from "./bands.ts";
import { LineEnds } from "./ends.ts";
import { crossing, guessed, mismatch, unclosed, type AssemblyProblem } from "./problems.ts";
import type { Slopes } from "./slopes.ts";
import { isCliff, type Subdivision } from "./subdivision.ts";

/** Reports the ends inside the border that were not joined. `levels` holds the joined lines of each value. */
export function findLooseEnds(
  levels: readonly (readonly Run[])[],
  values: readonly number[],
  border: SegmentIndex,
  tolerance: number,
): AssemblyProblem[] {
  const mapArea = new PreparedGeometry({ type: "MultiPolygon", parts: intersectRegions(border.runs) });
  return levels.flatMap((lines, level) => {
    const ends = new LineEnds(lines.filter((line) => !isClosedRun(line)));
    const isLoose = Array.from({ length: ends.count }, (_, end) => !border.nearest(...ends.position(end), tolerance));
    return isLoose.flatMap((loose, end) => {
      const position = ends.position(end);
      if (!loose || !mapArea.isInArea(...position)) return [];
      const other = ends.near(end, Infinity).find((near) => isLoose[near]);
      const gap = other === undefined ? Infinity : ends.gap(end, other);
      const nearestPoint = border.nearest(...position, gap);
      return unclosed(position, values[level], nearestPoint?.distance ?? gap, nearestPoint !== undefined);
    });
  });
}

/** Reports where lines of different values meet. Lines that merge along a cliff or at the border are not reported. */
export function findCrossings(subdivision: Subdivision, values: readonly number[]): AssemblyProblem[] {
  const { graph, faces, isolines, faceEdges, junctions } = subdivision;
  const isInner = (halfEdge: number): boolean =>
    faceEdges.has(faces.faceOfHalfEdge[halfEdge]) &&
    graph.edges[edgeOf(halfEdge)].edgeSources.every(({ source }) => source in isolines);
  return [...junctions].flatMap(([node, levels]) => {
    const halfEdges = graph.outgoing[node].filter(isInner);
    if (halfEdges.length < 4 || halfEdges.some((halfEdge) => isCliff(subdivision, halfEdge))) return [];
    const { x0, y0 } = firstSegment(graph.edges, halfEdges[0]);
    return crossing(
      [x0, y0],
      levels.map((level) => values[level]),
    );
  });
}

/** Reports faces whose isolines contradict each other. An edge short enough to have come from joining is ignored. */
export function findMismatches(
  { graph, faceEdges }: Subdivision,
  bands: ReadonlyMap<number, Band>,
  values: readonly number[],
  tolerance: number,
): AssemblyProblem[] {
  return [...bands].flatMap(([face, { mismatches }]) => {
    const mismatched = mismatches.find(({ length }) => length > 2 * tolerance);
    if (!mismatched) return [];
    const { x0, y0 } = firstSegment(graph.edges, mismatched.halfEdge);
    const levels = [...new Set(faceEdges.get(face)?.map(({ level }) => level))].sort((a, b) => a - b);
    return mismatch(
      [x0, y0],
      levels.map((level) => values[level]),
    );
  });
}

/** Reports the faces whose side was guessed. Faces between closed rings follow a rule, and are not reported. */
export function findGuesses(
  subdivision: Subdivision,
  { guesses }: Slopes,
  values: readonly number[],
): AssemblyProblem[] {
  const { graph, faces, isolines, faceEdges } = subdivision;
  return guesses.flatMap((face) => {
    const open = faceEdges.get(face)?.find(({ isoline }) => !isClosedRun(isolines[isoline].xy));
    const point = open && interiorPointOf(polygonOf(faces.cycles[face].map((cycle) => ringOf(graph, cycle))));
    return point ? guessed([point.xy[0], point.xy[1]], values[open.level]) : [];
  });
}
