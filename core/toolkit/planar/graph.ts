// Builds a planar graph of half-edges from noded lines.
import { orientationOf, type Segment } from "../../geometry/relate/segments.ts";
import type { Noded } from "./noding.ts";
import { pointKey, reverseRun, type Run } from "./runs.ts";
import type { SegmentIndex } from "./segment-index.ts";

/** An input run that passes along an edge, and its direction. Several runs may share an edge. */
export interface EdgeSource {
  readonly source: number;
  readonly isForward: boolean;
}

export interface Edge {
  readonly xy: Run;
  readonly edgeSources: EdgeSource[];
}

/** Edge n has two half-edges: 2n runs along it, and 2n + 1 against it. Each half-edge has its face on the left. */
export interface Graph {
  readonly edges: readonly Edge[];
  /** The node at which each half-edge starts. */
  readonly origins: readonly number[];
  /** The half-edges that start at each node, in anticlockwise order. */
  readonly outgoing: readonly (readonly number[])[];
  readonly arcs: SegmentIndex;
  /** For each arc, the half-edge that has its direction, or -1 if the arc was left out. */
  readonly halfEdgeOfArc: readonly number[];
}

export function twinOf(halfEdge: number): number {
  return halfEdge ^ 1;
}

export function edgeOf(halfEdge: number): number {
  return halfEdge >> 1;
}

/** Arcs that coincide become one edge. */
export function buildGraph({ arcs, sources }: Noded, keeps: (arc: number) => boolean = () => true): Graph {
  const edges: Edge[] = [];
  const origins: number[] = [];
  const outgoing: number[][] = [];
  const nodes = new Map<string, number>();
  const straightHalfEdges = new Map<string, number>();
  function nodeAt(xy: Run, at: number): number {
    const key = pointKey(xy, at);
    if (!nodes.has(key)) nodes.set(key, outgoing.push([]) - 1);
    return nodes.get(key) as number;
  }
  function halfEdgeAlong(xy: Run): number {
    const [from, to] = [nodeAt(xy, 0), nodeAt(xy, xy.length - 2)];
    const halfEdge = origins.length;
    if (xy.length === 4) {
      const key = from < to ? `${from} ${to}` : `${to} ${from}`;
      const known = straightHalfEdges.get(key);
      if (known !== undefined) return origins[known] === from ? known : twinOf(known);
      straightHalfEdges.set(key, halfEdge);
    }
    edges.push({ xy, edgeSources: [] });
    origins.push(from, to);
    outgoing[from].push(halfEdge);
    outgoing[to].push(twinOf(halfEdge));
    return halfEdge;
  }
  const halfEdgeOfArc = arcs.runs.map((xy, arc) => {
    if (!keeps(arc)) return -1;
    const halfEdge = halfEdgeAlong(xy);
    edges[edgeOf(halfEdge)].edgeSources.push({ source: sources[arc], isForward: halfEdge % 2 === 0 });
    return halfEdge;
  });
  for (const leaving of outgoing) leaving.sort((a, b) => byBearing(firstSegment(edges, a), firstSegment(edges, b)));
  return { edges, origins, outgoing, arcs, halfEdgeOfArc };
}

export function pathOf({ edges }: Graph, halfEdge: number): Run {
  const { xy } = edges[edgeOf(halfEdge)];
  return halfEdge % 2 === 0 ? xy : reverseRun(xy);
}

export function firstSegment(edges: readonly Edge[], halfEdge: number): Segment {
  const { xy } = edges[edgeOf(halfEdge)];
  const [from, to] = halfEdge % 2 === 0 ? [0, 2] : [xy.length - 2, xy.length - 4];
  return { x0: xy[from], y0: xy[from + 1], x1: xy[to], y1: xy[to + 1], dimension: 1 };
}

/** Orders segments with a common start anticlockwise from east, exactly. */
function byBearing(a: Segment, b: Segment): number {
  const halfOf = ({ x0, y0, x1, y1 }: Segment): number => ((y1 - y0 || x1 - x0) > 0 ? 0 : 1);
  return halfOf(a) - halfOf(b) || -orientationOf(a, b.x1, b.y1);
}
