import type { Faces } from "../planar/faces.ts";
import { edgeOf, twinOf, type Graph } from "../planar/graph.ts";
import { runLength } from "../planar/runs.ts";
import type { Isoline } from "./border.ts";

/** The map, divided by its isolines. The graph's sources are those, and then the border. */
export interface Subdivision {
  readonly graph: Graph;
  readonly faces: Faces;
  readonly isolines: readonly Isoline[];
  /** The faces within the border, each with the isolines along it. */
  readonly faceEdges: ReadonlyMap<number, readonly FaceEdge[]>;
  /** For each node at which isolines of several levels meet, those levels from the lowest. */
  readonly junctions: ReadonlyMap<number, readonly number[]>;
}

/** The stretch of an isoline that runs along one edge of a face. */
export interface FaceEdge {
  readonly halfEdge: number;
  readonly isoline: number;
  readonly level: number;
  /** Whether the face is on the isoline's left. */
  readonly isLeft: boolean;
  readonly length: number;
}

export function faceEdgesOf(graph: Graph, faces: Faces, isolines: readonly Isoline[], face: number): FaceEdge[] {
  return faces.cycles[face].flat().flatMap((halfEdge) => {
    if (faces.faceOfHalfEdge[twinOf(halfEdge)] === face) return [];
    const { xy, edgeSources } = graph.edges[edgeOf(halfEdge)];
    return edgeSources
      .filter(({ source }) => source < isolines.length)
      .map(({ source, isForward }) => {
        const isLeft = isForward === (halfEdge % 2 === 0);
        return { halfEdge, isoline: source, level: isolines[source].level, isLeft, length: runLength(xy) };
      });
  });
}

export function junctionsOf(graph: Graph, isolines: readonly Isoline[]): Map<number, number[]> {
  const junctions = new Map<number, number[]>();
  for (const [node, leaving] of graph.outgoing.entries()) {
    const edgeSources = leaving.flatMap((halfEdge) => graph.edges[edgeOf(halfEdge)].edgeSources);
    const levels = [...new Set(edgeSources.flatMap(({ source }) => isolines[source]?.level ?? []))];
    if (levels.length > 1)
      junctions.set(
        node,
        levels.sort((a, b) => a - b),
      );
  }
  return junctions;
}

/** Whether isolines of several levels run together along the side's edge. */
export function isCliff({ graph, isolines }: Subdivision, halfEdge: number): boolean {
  const levels = graph.edges[edgeOf(halfEdge)].edgeSources.flatMap(({ source }) => isolines[source]?.level ?? []);
  return levels.some((level) => level !== levels[0]);
}

/** One shore for each key, with the length of all that have it. The longest comes first. */
export function totalLengthsBy(faceEdges: readonly FaceEdge[], keyOf: (faceEdge: FaceEdge) => number): FaceEdge[] {
  const totals = new Map<number, FaceEdge>();
  for (const faceEdge of faceEdges) {
    const earlier = totals.get(keyOf(faceEdge));
    totals.set(keyOf(faceEdge), earlier ? { ...earlier, length: earlier.length + faceEdge.length } : faceEdge);
  }
  return [...totals.values()].sort((a, b) => b.length - a.length);
}
