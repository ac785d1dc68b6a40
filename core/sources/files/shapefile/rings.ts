// A Shapefile stores a polygon as a flat list of rings, and a MultiPatch as triangle strips, fans and rings. This file
// assembles them into polygons, each with its shell first and then its holes.
import Flatbush from "flatbush";
import { emptyEnvelope, envelopeContains, expandToVertices, type Envelope } from "../../../geometry/envelope.ts";
import type { Geometry, Polygon, SimpleGeometry } from "../../../geometry/geometry.ts";

/** Consecutive vertices of a record, from `start` up to but not including `end`. */
type VertexRange = readonly [start: number, end: number];

/** A ring as the ranges that make it up. Only a MultiPatch's triangles have more than one. */
type RingRanges = readonly VertexRange[];

interface Ring {
  readonly range: VertexRange;
  readonly box: Envelope;
  /** Twice the signed area: positive if the ring runs clockwise. */
  readonly area: number;
}

/** The part types of a MultiPatch that need telling apart. The others are inner rings and rings of unknown role. */
const [STRIP, FAN, OUTER_RING, FIRST_RING] = [0, 1, 2, 4];

/**
 * A record lists its rings in any order: shells clockwise, and holes anticlockwise. Each hole goes to the smallest
 * shell around it. Some writers ignore the winding rule, so anticlockwise rings with no shell are sorted by nesting.
 */
export function polygonsOf(runs: SimpleGeometry): Geometry | null {
  const { xy } = runs;
  const ranges = partRanges(runs).filter(([start, end]) => end - start >= 3);
  if (ranges.length <= 1) return ranges.length === 0 ? null : buildPolygon(runs, [ranges]);
  const rings = ranges.map((range) => measureRing(range, xy));
  const index = new Flatbush(rings.length);
  for (const { box } of rings) index.add(...box);
  index.finish();

  const holes = new Map<Ring, Ring[]>(rings.filter(({ area }) => area > 0).map((shell) => [shell, []]));
  const bySize = (a: Ring, b: Ring): number => Math.abs(a.area) - Math.abs(b.area);
  for (const ring of rings.filter(({ area }) => !(area > 0)).sort((a, b) => bySize(b, a))) {
    // A box that covers the ring's box contains its corner, and a search for one point finds far fewer candidates.
    const [x, y] = ring.box;
    const near = index.search(x, y, x, y).map((found) => rings[found]);
    const shells = near.filter((other) => holes.has(other) && envelopeContains(other.box, ring.box)).sort(bySize);
    const isOnlyShell = shells.length === 1 && holes.size === 1 && shells[0].area > 0;
    const shell = isOnlyShell ? shells[0] : shells.find((other) => surrounds(other, ring, xy));
    const isIsland =
      shell &&
      shell.area <= 0 &&
      holes.get(shell)?.some((hole) => envelopeContains(hole.box, ring.box) && surrounds(hole, ring, xy));
    if (shell && !isIsland) holes.get(shell)?.push(ring);
    else holes.set(ring, []);
  }
  const startOf = (ring: Ring): number => ring.range[0];
  const parts = [...holes]
    .sort(([a], [b]) => startOf(a) - startOf(b))
    .map(([shell, inner]) => [shell, ...inner.sort((a, b) => startOf(a) - startOf(b))])
    .map((members) =>
      buildPolygon(
        runs,
        members.map(({ range }) => [range]),
      ),
    );
  return parts.length === 1 ? parts[0] : { type: "MultiPolygon", parts };
}

/** Returns the faces of a MultiPatch as a MultiPolygon. */
export function patchesOf(runs: SimpleGeometry, types: Uint32Array): Geometry | null {
  const faces: RingRanges[][] = [];
  let openFace: RingRanges[] | undefined;
  partRanges(runs).forEach((range, part) => {
    const [start, end] = range;
    const type = types[part];
    if (type === STRIP || type === FAN) {
      openFace = undefined;
      for (let last = start + 2; last < end; last++) {
        const corners = [type === FAN ? start : last - 2, last - 1, last];
        faces.push([corners.map((vertex) => [vertex, vertex + 1])]);
      }
    } else if (end - start >= 3) {
      const startsFace = type === OUTER_RING || type === FIRST_RING;
      if (openFace && !startsFace) openFace.push([range]);
      else faces.push([[range]]);
      if (startsFace) openFace = faces.at(-1);
    }
  });
  return faces.length === 0 ? null : { type: "MultiPolygon", parts: faces.map((rings) => buildPolygon(runs, rings)) };
}

function partRanges({ ends = new Uint32Array() }: SimpleGeometry): VertexRange[] {
  return Array.from(ends, (end, part) => [part === 0 ? 0 : ends[part - 1], end]);
}

function measureRing(range: VertexRange, xy: Float64Array): Ring {
  const [first, last] = [range[0] * 2, range[1] * 2 - 2];
  let area = 0;
  for (let i = first + 2; i < last; i += 2) {
    area += (xy[i + 2] - xy[first]) * (xy[i + 1] - xy[first + 1]) - (xy[i] - xy[first]) * (xy[i + 3] - xy[first + 1]);
  }
  return { range, area, box: expandToVertices(emptyEnvelope(), xy, ...range) };
}

/** Rings may touch, so three of the inner ring's vertices are tested by ray casting, and the majority decides. */
function surrounds({ range }: Ring, { range: [start, end] }: Ring, xy: Float64Array): boolean {
  const [first, last] = [range[0] * 2, range[1] * 2 - 2];
  const votes = [0, 1, 2].filter((third) => {
    const vertex = start + Math.floor((third * (end - start)) / 3);
    const [x, y] = [xy[vertex * 2], xy[vertex * 2 + 1]];
    let isInside = false;
    for (let i = first, j = last; i <= last; j = i, i += 2) {
      if (xy[i + 1] > y === xy[j + 1] > y) continue;
      if (x < xy[i] + ((xy[j] - xy[i]) * (y - xy[i + 1])) / (xy[j + 1] - xy[i + 1])) isInside = !isInside;
    }
    return isInside;
  });
  return votes.length >= 2;
}

/** Copies rings out of a record into a polygon, and closes each ring that is open. */
function buildPolygon({ xy, z, m }: SimpleGeometry, rings: readonly RingRanges[]): Polygon {
  const ranges: VertexRange[] = [];
  let count = 0;
  const ends = rings.map((ring) => {
    const [first, last] = [ring[0][0], ring[ring.length - 1][1] - 1];
    const length = ring.reduce((sum, [start, end]) => sum + end - start, 0);
    const isOpen = xy[first * 2] !== xy[last * 2] || xy[first * 2 + 1] !== xy[last * 2 + 1] || length === 3;
    ranges.push(...ring);
    if (isOpen) ranges.push([first, first + 1]);
    return (count += isOpen ? length + 1 : length);
  });
  function copy(values: Float64Array, perVertex: number): Float64Array {
    const copied = new Float64Array(count * perVertex);
    let at = 0;
    for (const [start, end] of ranges) {
      for (let i = start * perVertex; i < end * perVertex; i++) copied[at++] = values[i];
    }
    return copied;
  }
  return {
    type: "Polygon",
    xy: copy(xy, 2),
    ends: ends.length > 1 ? Uint32Array.from(ends) : undefined,
    z: z && copy(z, 1),
    m: m && copy(m, 1),
  };
}
