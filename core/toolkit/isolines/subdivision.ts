// The planar subdivision of the map by its isolines and its border, with the isolines that bound each face.
import type { Faces } from "../planar/faces.ts";
import { edgeOf, twinOf, type Graph } from "../planar/graph.ts";
import { runLength } from "../planar/runs.ts";
import type { Isoline } from "./border.ts";

/** The sources of the graph are the isolines, followed by the rings of the border. */
export interface Subdivision {
  readonly graph: Graph;
  readonly faces: Faces;
  readonly isolines: readonly Isoline[];
  /** The faces within the border, each with the isolines along it. */
  readonly faceEdges: ReadonlyMap<number, readonly FaceEdge[]>;
  /** The junctions: the nodes at which isolines of several levels meet, each with those levels from the lowest. */
  readonly junctions: ReadonlyMap<number, readonly number[]>;
}

/** The part of an isoline that runs along one edge of a face. */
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

/** Whether the half-edge lies on a cliff: an edge along which isolines of several levels run together. */
export function isCliff({ graph, isolines }: Subdivision, halfEdge: number): boolean {
  const levels = graph.edges[edgeOf(halfEdge)].edgeSources.flatMap(({ source }) => isolines[source]?.level ?? []);
  return levels.some((level) => level !== levels[0]);
}

/** Keeps the first edge for each key, with the total length of all edges of that key. The longest comes first. */
export function totalLengthsBy(faceEdges: readonly FaceEdge[], keyOf: (faceEdge: FaceEdge) => number): FaceEdge[] {
  const totals = new Map<number, FaceEdge>();
  for (const faceEdge of faceEdges) {
    const earlier = totals.get(keyOf(faceEdge));
    totals.set(keyOf(faceEdge), earlier ? { ...earlier, length: earlier.length + faceEdge.length } : faceEdge);
  }
  return [...totals.values()].sort((a, b) => b.length - a.length);
}
