// Reads Oracle's SDO_GEOMETRY. Each triplet of SDO_ELEM_INFO describes one element within SDO_ORDINATES. The elements
// are read as points, lines and rings, and then combined into the type that SDO_GTYPE names.
import { InputError } from "../../../base/errors.ts";
import type { Geometry, Polygon } from "../../../geometry/geometry.ts";
import { covers } from "../../../geometry/predicates.ts";
import {
  geometryFromSequences,
  lineariseSequence,
  sliceSequence,
  withoutSharedStart,
  type CoordinateSequence,
} from "../../../geometry/sequences.ts";
import { boxFaces, circleRing, malformed, pick, rectangleRing, vertexCountOf } from "./primitives.ts";
import { EDGES, ELEMENT, INNER, KIND, OUTER, type Sdo } from "./sdo.ts";

/** The number of ordinates in a vertex, and the positions of Z and M among them. */
interface Axes {
  readonly count: number;
  readonly z: number | undefined;
  readonly m: number | undefined;
}

interface Triplet {
  /** The index of the element's first vertex. */
  readonly from: number;
  readonly type: number;
  readonly interpretation: number;
}

/** The runs of a polygon are its rings, with the shell first. */
type Member = { readonly type: "Point" | "MultiPoint" | "LineString" | "Polygon"; readonly runs: CoordinateSequence[] };

/** Curves become short straight segments, and a solid becomes its faces. Returns null if no element can be drawn. */
export function parseSdo(sdo: Sdo): Geometry | null {
  const { SDO_GTYPE: code, SDO_POINT: point, SDO_ELEM_INFO: info, SDO_ORDINATES: ordinates } = sdo;
  const axes = axesOf(code);
  if (info?.length && ordinates?.length) return assemble(code % 100, membersOf(info, ordinates, axes));
  if (!point || point.X === null || point.Y === null) return null;
  const vertex = [point.X, point.Y, point.Z, null].slice(0, axes.count);
  return assemble(code % 100, membersOf([1, ELEMENT.points, 1], vertex, axes));
}

function axesOf(code: number): Axes {
  const count = Math.floor(code / 1000) || 2;
  const measure = Math.floor(code / 100) % 10 || (count === 4 ? 4 : 0);
  const isValid = count >= 2 && count <= 4 && code % 100 <= 9 && (measure === 0 || (measure >= 3 && measure <= count));
  if (!Number.isInteger(code) || code < 0 || !isValid) throw malformed(`there is no SDO_GTYPE ${code}`);
  const m = measure === 0 ? undefined : measure - 1;
  return { count, m, z: [2, 3].find((position) => position < count && position !== m) };
}

/** A missing x, y or measure becomes NaN, which later steps refuse or fill in. A missing height becomes 0. */
function verticesOf(ordinates: readonly (number | null)[], { count, z, m }: Axes): CoordinateSequence {
  if (ordinates.length % count !== 0) throw malformed(`${ordinates.length} ordinates make no vertices of ${count}`);
  const length = ordinates.length / count;
  const axis = (position: number | undefined): Float64Array | undefined =>
    position === undefined
      ? undefined
      : Float64Array.from({ length }, (_, at) => ordinates[at * count + position] ?? NaN);
  const xy = Float64Array.from({ length: length * 2 }, (_, at) => ordinates[(at >> 1) * count + (at & 1)] ?? NaN);
  return { xy, z: axis(z)?.map((height) => height || 0), m: axis(m) };
}

function tripletsOf(info: readonly number[], dimensions: number, vertexCount: number): Triplet[] {
  if (info.length % 3 !== 0 || !info.every(Number.isInteger)) throw malformed("SDO_ELEM_INFO is not made of triplets");
  return Array.from({ length: info.length / 3 }, (_, index) => {
    const [offset, type, interpretation] = info.slice(index * 3, index * 3 + 3);
    const from = (offset - 1) / dimensions;
    const isValid = Number.isInteger(from) && from < vertexCount && offset >= (info[index * 3 - 3] ?? 1);
    if (!isValid) throw malformed(`no element can start at the ordinate ${offset}`);
    return { from, type, interpretation };
  });
}

function membersOf(info: readonly number[], ordinates: readonly (number | null)[], axes: Axes): Member[] {
  const own = withoutForeign(info, ordinates);
  const vertices = verticesOf(own.ordinates, axes);
  const triplets = tripletsOf(own.info, axes.count, vertexCountOf(vertices));
  const members: Member[] = [];
  let strayHoles: CoordinateSequence[] = [];

  /** Each section of a compound element, except the last, ends on the first vertex of the next section. */
  function runOf(index: number, isJoined: boolean = false): CoordinateSequence {
    const to = (triplets[index + 1]?.from ?? vertexCountOf(vertices)) + Number(isJoined);
    const run = sliceSequence(vertices, triplets[index].from, to);
    if (run.xy.length === 0 || !run.xy.every(Number.isFinite)) throw malformed("an element lacks coordinates");
    return run;
  }
  function compound(index: number): CoordinateSequence {
    const count = triplets[index].interpretation;
    const pieces = triplets.slice(index + 1, index + 1 + count);
    if (count < 1 || pieces.length < count || pieces.some(({ type }) => type !== ELEMENT.line)) {
      throw malformed(`a compound element lacks its ${count} lines`);
    }
    const runs = pieces.map((_, at) => runOf(index + 1 + at, at < count - 1));
    fillMeasures(sliceSequence(vertices, pieces[0].from, triplets[index + 1 + count]?.from ?? vertexCountOf(vertices)));
    const { xy, z, m } = geometryFromSequences(
      "LineString",
      runs.map((run, at) => lineOf(run, pieces[at])).map(withoutSharedStart),
    );
    return { xy, z, m };
  }
  function addRing(open: CoordinateSequence, { type }: Triplet): void {
    const ring = closed(open);
    const last = members.at(-1);
    const shell = last?.type === "Polygon" ? last.runs : undefined;
    const isHole = type < OUTER ? shell && covers(polygonOf([shell[0]]), polygonOf([ring])) : type >= INNER;
    if (isHole) (shell ?? strayHoles).push(ring);
    else {
      members.push({ type: "Polygon", runs: [ring, ...strayHoles] });
      strayHoles = [];
    }
  }

  for (let index = 0; index < triplets.length; index++) {
    const triplet = triplets[index];
    const { type, interpretation } = triplet;
    const element = type < OUTER || ([OUTER, INNER].includes(type - (type % 10)) && type % 10 > 2) ? type % 1000 : -1;
    switch (element) {
      case ELEMENT.points:
        // An interpretation of 0 gives the direction of the point before it.
        if (interpretation !== 0) members.push(pointsOf(fillMeasures(runOf(index)), interpretation));
        break;
      case ELEMENT.line:
        members.push({ type: "LineString", runs: [lineOf(fillMeasures(runOf(index)), triplet)] });
        break;
      case ELEMENT.ring:
        addRing(ringOf(fillMeasures(runOf(index)), triplet), triplet);
        break;
      case ELEMENT.compoundLine:
        members.push({ type: "LineString", runs: [compound(index)] });
        index += interpretation;
        break;
      case ELEMENT.compoundRing:
        addRing(compound(index), triplet);
        index += interpretation;
        break;
      case ELEMENT.surface:
      case ELEMENT.solid:
        // Any other surface or solid is only a header for the faces that follow it.
        if (element === ELEMENT.solid && interpretation === EDGES.rectangle) {
          for (const face of boxFaces(fillMeasures(runOf(index)))) members.push({ type: "Polygon", runs: [face] });
        }
        break;
      default:
        throw malformed(`there is no SDO_ETYPE ${type}`);
    }
  }
  if (strayHoles.length > 0) throw malformed("a hole has no polygon");
  return members;
}

/** Removes the elements of type 0, which are private to an application and may have any number of ordinates. */
function withoutForeign(
  info: readonly number[],
  ordinates: readonly (number | null)[],
): { info: readonly number[]; ordinates: readonly (number | null)[] } {
  if (!info.some((type, at) => at % 3 === 1 && type === ELEMENT.foreign)) return { info, ordinates };
  const kept = { info: [] as number[], ordinates: [] as (number | null)[] };
  for (let at = 0; at < info.length; at += 3) {
    const [offset, type, interpretation, next = ordinates.length + 1] = info.slice(at, at + 4);
    if (!(offset >= 1 && next >= offset)) throw malformed(`no element can start at the ordinate ${offset}`);
    if (type === ELEMENT.foreign) continue;
    kept.info.push(kept.ordinates.length + 1, type, interpretation);
    for (const ordinate of ordinates.slice(offset - 1, next - 1)) kept.ordinates.push(ordinate);
  }
  return kept;
}

/** Interpolates missing measures in place, by distance along the line, as Oracle does. */
function fillMeasures(run: CoordinateSequence): CoordinateSequence {
  const { xy, m } = run;
  if (!m?.some(Number.isNaN)) return run;
  const along = new Float64Array(m.length);
  for (let i = 1; i < m.length; i++)
    along[i] = along[i - 1] + Math.hypot(xy[i * 2] - xy[i * 2 - 2], xy[i * 2 + 1] - xy[i * 2 - 1]);
  let known = -1;
  for (let i = 0; i < m.length; i++) {
    if (Number.isNaN(m[i])) continue;
    if (known < 0) m.fill(m[i], 0, i);
    for (let gap = known + 1; known >= 0 && gap < i; gap++) {
      m[gap] = m[known] + (m[i] - m[known]) * ((along[gap] - along[known]) / (along[i] - along[known]) || 0);
    }
    known = i;
  }
  m.fill(m[known] ?? 0, known + 1);
  return run;
}

function pointsOf(run: CoordinateSequence, count: number): Member {
  if (vertexCountOf(run) !== count) throw malformed(`a cluster of ${count} points has ${vertexCountOf(run)}`);
  return { type: count === 1 ? "Point" : "MultiPoint", runs: [run] };
}

function lineOf(run: CoordinateSequence, { type, interpretation }: Triplet): CoordinateSequence {
  const count = vertexCountOf(run);
  if (interpretation === EDGES.straight) {
    if (count < 2) throw malformed("a line has only one vertex");
    return run;
  }
  if (type === ELEMENT.line && interpretation === 3) {
    throw new InputError("a geometry is a NURBS curve: read it through a view with SDO_UTIL.GETNURBSAPPROX");
  }
  if (interpretation !== EDGES.arcs) throw malformed(`SDO_ETYPE ${type} has no interpretation ${interpretation}`);
  if (count < 3 || count % 2 === 0) throw malformed(`${count} vertices make no arcs`);
  return lineariseSequence(run);
}

function ringOf(run: CoordinateSequence, triplet: Triplet): CoordinateSequence {
  if (triplet.interpretation === EDGES.rectangle) return rectangleRing(run, triplet.type >= INNER);
  return triplet.interpretation === EDGES.circle ? circleRing(run) : lineOf(run, triplet);
}

/** Closes a ring exactly. Oracle treats a ring as closed if its ends are within the layer's tolerance. */
function closed(ring: CoordinateSequence): CoordinateSequence {
  const { xy } = ring;
  if (xy[0] === xy.at(-2) && xy[1] === xy.at(-1)) return ring;
  const count = vertexCountOf(ring);
  return pick(
    ring,
    Array.from({ length: count + 1 }, (_, vertex) => vertex % count),
  );
}

function polygonOf(rings: readonly CoordinateSequence[]): Polygon {
  return geometryFromSequences("Polygon", rings) as Polygon;
}

/** Builds the type that SDO_GTYPE names, unless the elements need another type, as the faces of a surface do. */
function assemble(kind: number, members: readonly Member[]): Geometry | null {
  if (members.length === 0) return null;
  const parts = members.map(({ type, runs }): Geometry => geometryFromSequences(type, runs));
  const isAll = (type: string): boolean =>
    kind !== KIND.GeometryCollection && members.every((member) => member.type.endsWith(type));
  const runs = members.flatMap((member) => member.runs);
  if (parts.length === 1 && kind <= KIND.Polygon) return parts[0];
  if (isAll("Point")) return { ...geometryFromSequences("MultiPoint", runs), ends: undefined };
  if (isAll("LineString")) return geometryFromSequences("MultiLineString", runs);
  return isAll("Polygon") ? { type: "MultiPolygon", parts: parts as Polygon[] } : { type: "GeometryCollection", parts };
}
