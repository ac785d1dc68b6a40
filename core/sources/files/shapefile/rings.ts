import Flatbush from "flatbush";
import { emptyEnvelope, expandToVertices, type Envelope } from "../../../geometry/envelope.ts";
import type { Geometry, Polygon, SimpleGeometry } from "../../../geometry/geometry.ts";

/** The numbers of a ring's vertices in its record. */
type Vertices = readonly number[];

interface Ring {
  readonly vertices: Vertices;
  readonly box: Envelope;
  /** Positive if it runs clockwise. */
  readonly area: number;
}

const [STRIP, FAN, OUTER_RING, FIRST_RING] = [0, 1, 2, 4];

/**
 * A record lists its rings in any order: shells clockwise, and holes the other way. A hole goes to the smallest shell
 * around it. Where a writer ignored the rule, and left holes with no shell, nesting alone decides among those.
 */
export function polygonsOf(runs: SimpleGeometry): Geometry | null {
  const { xy } = runs;
  const rings = verticesOf(runs).flatMap((vertices) => (vertices.length < 3 ? [] : ringOf(vertices, xy)));
  if (rings.length <= 1) return rings.length === 0 ? null : buildPolygon(runs, [rings[0].vertices]);
  const index = new Flatbush(rings.length);
  for (const { box } of rings) index.add(...box);
  index.finish();

  const holes = new Map<Ring, Ring[]>(rings.filter(({ area }) => area > 0).map((shell) => [shell, []]));
  const bySize = (a: Ring, b: Ring): number => Math.abs(a.area) - Math.abs(b.area);
  for (const ring of rings.filter(({ area }) => !(area > 0)).sort((a, b) => bySize(b, a))) {
    const near = index.search(...ring.box).map((found) => rings[found]);
    const shells = near.filter((other) => holes.has(other) && covers(other.box, ring.box)).sort(bySize);
    const isSure = shells.length === 1 && holes.size === 1 && shells[0].area > 0;
    const shell = isSure ? shells[0] : shells.find((other) => surrounds(other, ring, xy));
    const isIsland =
      shell &&
      shell.area <= 0 &&
      holes.get(shell)?.some((hole) => covers(hole.box, ring.box) && surrounds(hole, ring, xy));
    if (shell && !isIsland) holes.get(shell)?.push(ring);
    else holes.set(ring, []);
  }
  const place = (ring: Ring): number => ring.vertices[0];
  const parts = [...holes]
    .sort(([a], [b]) => place(a) - place(b))
    .map(([shell, inner]) => [shell, ...inner.sort((a, b) => place(a) - place(b))])
    .map((members) =>
      buildPolygon(
        runs,
        members.map(({ vertices }) => vertices),
      ),
    );
  return parts.length === 1 ? parts[0] : { type: "MultiPolygon", parts };
}

/** The faces of a MultiPatch. */
export function patchesOf(runs: SimpleGeometry, types: Uint32Array): Geometry | null {
  const faces: Vertices[][] = [];
  let open: Vertices[] | undefined;
  verticesOf(runs).forEach((vertices, part) => {
    const type = types[part];
    if (type === STRIP || type === FAN) {
      open = undefined;
      for (let last = 2; last < vertices.length; last++) {
        faces.push([[vertices[type === FAN ? 0 : last - 2], vertices[last - 1], vertices[last]]]);
      }
    } else if (vertices.length >= 3) {
      const starts = type === OUTER_RING || type === FIRST_RING;
      if (open && !starts) open.push(vertices);
      else faces.push([vertices]);
      if (starts) open = faces.at(-1);
    }
  });
  return faces.length === 0 ? null : { type: "MultiPolygon", parts: faces.map((rings) => buildPolygon(runs, rings)) };
}

function verticesOf({ ends = new Uint32Array() }: SimpleGeometry): Vertices[] {
  return Array.from(ends, (end, part) => {
    const vertices: number[] = [];
    for (let vertex = ends[part - 1] ?? 0; vertex < end; vertex++) vertices.push(vertex);
    return vertices;
  });
}

function ringOf(vertices: Vertices, xy: Float64Array): Ring {
  const [first, last] = [vertices[0] * 2, vertices[vertices.length - 1] * 2];
  let area = 0;
  for (let i = first + 2; i < last; i += 2) {
    area += (xy[i + 2] - xy[first]) * (xy[i + 1] - xy[first + 1]) - (xy[i] - xy[first]) * (xy[i + 3] - xy[first + 1]);
  }
  return { vertices, area, box: expandToVertices(emptyEnvelope(), xy, first / 2, last / 2 + 1) };
}

function covers(outer: Envelope, inner: Envelope): boolean {
  return outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
}

/** Rings may touch, so the vote of three of the inner one's vertices decides. */
function surrounds({ vertices }: Ring, inner: Ring, xy: Float64Array): boolean {
  const [first, last] = [vertices[0] * 2, vertices[vertices.length - 1] * 2];
  const votes = [0, 1, 2].filter((third) => {
    const vertex = inner.vertices[Math.floor((third * inner.vertices.length) / 3)];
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

/** A polygon of these rings, each closed. */
function buildPolygon({ xy, z, m }: SimpleGeometry, rings: readonly Vertices[]): Polygon {
  const all: number[] = [];
  const ends = rings.map((ring) => {
    const [first, last] = [ring[0], ring[ring.length - 1]];
    for (const vertex of ring) all.push(vertex);
    if (xy[first * 2] !== xy[last * 2] || xy[first * 2 + 1] !== xy[last * 2 + 1] || ring.length === 3) all.push(first);
    return all.length;
  });
  const gathered = new Float64Array(all.length * 2);
  all.forEach((vertex, at) => {
    gathered[at * 2] = xy[vertex * 2];
    gathered[at * 2 + 1] = xy[vertex * 2 + 1];
  });
  const pick = (values?: Float64Array): Float64Array | undefined =>
    values && Float64Array.from(all, (vertex) => values[vertex]);
  return {
    type: "Polygon",
    xy: gathered,
    ends: ends.length > 1 ? Uint32Array.from(ends) : undefined,
    z: pick(z),
    m: pick(m),
  };
}
