// Polygonizes a planar graph. Following the half-edges gives the cycles. An anticlockwise cycle is the shell of a face,
// and any other cycle is a hole in the face that a ray to its west finds. Faces can then be labelled by winding number,
// and dissolved into valid polygons.
import { polygonOf } from "../../geometry/build.ts";
import type { Polygon } from "../../geometry/geometry.ts";
import { orientationOf, type Segment } from "../../geometry/relate/segments.ts";
import { edgeOf, pathOf, twinOf, type Graph } from "./graph.ts";
import { concatenate, segmentOf, type Run } from "./runs.ts";

/** The half-edges that lead once around a face, or around a connected group of edges within a face. */
type Cycle = readonly number[];

/** The areas into which a graph divides the plane. */
export interface Faces {
  /** The cycles of each face, the shell first. Face 0 is everything outside the graph, and has no shell. */
  readonly cycles: readonly (readonly Cycle[])[];
  /** The face of each half-edge, or -1 if its edge was left out. */
  readonly faceOfHalfEdge: Int32Array;
}

/** The westernmost vertex of a ring, and whether the ring runs anticlockwise. */
interface Corner {
  readonly x: number;
  readonly y: number;
  readonly isShell: boolean;
}

export function buildFaces(graph: Graph, keeps: (edge: number) => boolean = () => true): Faces {
  const faceOfHalfEdge = new Int32Array(graph.origins.length).fill(-1);
  const cycles: Cycle[][] = [[]];
  const found = findCycles(graph, keeps).map((halfEdges) => ({
    sides: halfEdges,
    ...cornerOf(ringOf(graph, halfEdges)),
  }));
  // The cycles are taken from west to east, so that the edge to the west of a hole has its face already.
  found.sort((a, b) => a.x - b.x || a.y - b.y);
  for (const { sides: halfEdges, x, y, isShell } of found) {
    const face = isShell ? cycles.push([]) - 1 : faceAt(graph, faceOfHalfEdge, x, y);
    cycles[face].push(halfEdges);
    for (const halfEdge of halfEdges) faceOfHalfEdge[halfEdge] = face;
  }
  return { cycles, faceOfHalfEdge };
}

/** Returns the face at a point, which it finds from the nearest edge to the west. */
export function faceAt({ arcs, halfEdgeOfArc }: Graph, faceOfHalfEdge: Int32Array, x: number, y: number): number {
  let nearest: Segment | undefined;
  let face = 0;
  function consider(arc: number, at: number): void {
    const { x0, y0, x1, y1 } = segmentOf(arcs.runs[arc], at);
    if (y0 > y === y1 > y || halfEdgeOfArc[arc] < 0) return;
    const seen = faceOfHalfEdge[y0 > y ? halfEdgeOfArc[arc] : twinOf(halfEdgeOfArc[arc])];
    const rising = y0 > y ? { x0: x1, y0: y1, x1: x0, y1: y0, dimension: 1 } : { x0, y0, x1, y1, dimension: 1 };
    if (seen < 0 || orientationOf(rising, x, y) >= 0) return;
    if (!nearest || isEastOf(rising, nearest)) [nearest, face] = [rising, seen];
  }
  // The search widens step by step, since a ray across a large map would cross thousands of edges.
  const room = x - arcs.envelope[0];
  for (let maxDistance = room / 4096; maxDistance > 0; maxDistance *= 4) {
    arcs.forEachWithin([maxDistance < room ? x - maxDistance : -Infinity, y, x, y], consider);
    if (maxDistance >= room || (nearest && orientationOf(nearest, x - maxDistance, y) > 0)) break;
  }
  return face;
}

/** Merges adjacent faces of the same label into valid polygons. Faces labelled -1 are dropped, as face 0 must be. */
export function dissolve(graph: Graph, faces: Faces, labels: ArrayLike<number>): { polygon: Polygon; label: number }[] {
  const labelOf = (halfEdge: number): number => labels[faces.faceOfHalfEdge[halfEdge]];
  const { cycles } = buildFaces(graph, (edge) => labelOf(edge * 2) !== labelOf(edge * 2 + 1));
  return cycles.slice(1).flatMap((list) => {
    const label = labelOf(list[0][0]);
    if (label < 0) return [];
    const rings = list.flatMap((cycle) => splitAtRepeatedNodes(graph, cycle)).map((loop) => ringOf(graph, loop));
    const shell = rings.findIndex((ring) => cornerOf(ring).isShell);
    return { polygon: polygonOf([rings[shell], ...rings.toSpliced(shell, 1)]), label };
  });
}

/** Returns the winding number of each face with respect to the sources that `counts` selects, which must be rings. */
export function windingNumbers({ edges }: Graph, faces: Faces, counts: (source: number) => boolean): number[] {
  const windings = new Map([[0, 0]]);
  for (const [face, winding] of windings) {
    for (const halfEdge of faces.cycles[face].flat()) {
      const beyond = faces.faceOfHalfEdge[twinOf(halfEdge)];
      if (windings.has(beyond)) continue;
      const edgeSources = edges[edgeOf(halfEdge)].edgeSources.filter(({ source }) => counts(source));
      const along = edgeSources.filter(({ isForward }) => isForward === (halfEdge % 2 === 0)).length;
      windings.set(beyond, winding - along + (edgeSources.length - along));
    }
  }
  return faces.cycles.map((_, face) => windings.get(face) ?? 0);
}

function findCycles({ outgoing, origins }: Graph, keeps: (edge: number) => boolean): Cycle[] {
  const next = new Int32Array(origins.length).fill(-1);
  for (const leaving of outgoing) {
    const kept = leaving.filter((halfEdge) => keeps(edgeOf(halfEdge)));
    for (const [index, halfEdge] of kept.entries()) next[twinOf(halfEdge)] = kept.at(index - 1) as number;
  }
  const cycles: Cycle[] = [];
  for (let first = 0; first < next.length; first++) {
    const cycle: number[] = [];
    for (let halfEdge = first; next[halfEdge] >= 0;) {
      const following = next[halfEdge];
      cycle.push(halfEdge);
      next[halfEdge] = -1;
      halfEdge = following;
    }
    if (cycle.length > 0) cycles.push(cycle);
  }
  return cycles;
}

/** Splits a cycle wherever it returns to a node, since a valid ring never touches itself. */
function splitAtRepeatedNodes({ origins }: Graph, cycle: Cycle): Cycle[] {
  const loops: Cycle[] = [];
  const path: number[] = [];
  const indexOfNode = new Map<number, number>();
  for (const halfEdge of cycle) {
    indexOfNode.set(origins[halfEdge], path.push(halfEdge) - 1);
    const start = indexOfNode.get(origins[twinOf(halfEdge)]);
    if (start === undefined) continue;
    const loop = path.splice(start);
    for (const passed of loop) indexOfNode.delete(origins[passed]);
    loops.push(loop);
  }
  return loops;
}

export function ringOf(graph: Graph, cycle: Cycle): Run {
  return concatenate(cycle.map((halfEdge) => pathOf(graph, halfEdge)));
}

/** A shell turns left at each visit to its westernmost vertex. Unlike an area's sign, that is exact for slivers. */
function cornerOf(ring: Run): Corner {
  let [x, y, isShell] = [Infinity, Infinity, true];
  for (let i = 0; i < ring.length - 2; i += 2) {
    const order = ring[i] - x || ring[i + 1] - y;
    if (order > 0) continue;
    const turnsLeft = orientationOf(segmentOf(ring, i === 0 ? ring.length - 4 : i - 2), ring[i + 2], ring[i + 3]) > 0;
    isShell = turnsLeft && (order < 0 || isShell);
    x = ring[i];
    y = ring[i + 1];
  }
  return { x, y, isShell };
}

/** Both segments must point upwards, must not cross, and must have some y in common. */
function isEastOf(a: Segment, b: Segment): boolean {
  if (a.y0 >= b.y0) return (orientationOf(b, a.x0, a.y0) || orientationOf(b, a.x1, a.y1)) < 0;
  return (orientationOf(a, b.x0, b.y0) || orientationOf(a, b.x1, b.y1)) > 0;
}
