// Writes a geometry as Oracle's SDO_GEOMETRY.
import { simpleParts, type Geometry } from "../../../geometry/geometry.ts";
import { signedRingArea } from "../../../geometry/measures.ts";
import { sequencesOf, type CoordinateSequence } from "../../../geometry/sequences.ts";
import { asRectangleOrCircle, sectionsOf, type Section } from "./curves.ts";
import { reversed, vertexCountOf } from "./primitives.ts";
import { EDGES, ELEMENT, INNER, KIND, OUTER, type Sdo } from "./sdo.ts";

export interface SdoSettings {
  readonly srid?: number | undefined;
  /** Oracle has no arcs, circles or rectangles in longitude and latitude. */
  readonly isGeodetic?: boolean | undefined;
}

/** Shells run anticlockwise and holes clockwise, as Oracle demands. A collection within another is flattened. */
export function formatSdo(geometry: Geometry, { srid, isGeodetic }: SdoSettings = {}): Sdo {
  const parts = simpleParts(geometry).filter(({ xy }) => xy.length > 0);
  const hasZ = parts.some(({ z }) => z);
  const hasM = parts.some(({ m }) => m);
  const dimensions = 2 + Number(hasZ) + Number(hasM);
  const head = {
    SDO_GTYPE: dimensions * 1000 + (hasM ? dimensions * 100 : 0) + KIND[geometry.type],
    SDO_SRID: srid || null,
  };
  if (geometry.type === "Point" && parts.length > 0 && !hasM) {
    const point = { X: geometry.xy[0], Y: geometry.xy[1], Z: geometry.z?.[0] ?? null };
    return { ...head, SDO_POINT: point, SDO_ELEM_INFO: null, SDO_ORDINATES: null };
  }

  const info: number[] = [];
  const ordinates: number[] = [];
  const mayCurve = !isGeodetic && !hasZ;
  const start = (type: number, interpretation: number): unknown =>
    info.push(ordinates.length + 1, type, interpretation);
  function addVertices({ xy, z, m }: CoordinateSequence, count: number = xy.length / 2): void {
    for (let vertex = 0; vertex < count; vertex++) {
      ordinates.push(xy[vertex * 2], xy[vertex * 2 + 1]);
      if (hasZ) ordinates.push(z?.[vertex] ?? 0);
      if (hasM) ordinates.push(m?.[vertex] ?? 0);
    }
  }
  function addPath(run: CoordinateSequence, simple: number, compound: number, primitive?: Section): void {
    const found = primitive ? [primitive] : mayCurve ? sectionsOf(run) : [];
    const sections = found.length > 0 ? found : [{ edges: EDGES.straight, controls: run }];
    if (sections.length > 1) start(compound, sections.length);
    for (const [at, { edges, controls }] of sections.entries()) {
      start(sections.length > 1 ? ELEMENT.line : simple, edges);
      addVertices(controls, vertexCountOf(controls) - Number(at < sections.length - 1));
    }
  }
  function addRing(given: CoordinateSequence, position: number): void {
    const isHole = position > 0;
    const area = signedRingArea(given.xy);
    const ring = (isHole ? area > 0 : area < 0) ? reversed(given) : given;
    const side = isHole ? INNER : OUTER;
    addPath(
      ring,
      side + ELEMENT.ring,
      side + ELEMENT.compoundRing,
      mayCurve ? asRectangleOrCircle(ring, isHole) : undefined,
    );
  }

  for (const part of parts) {
    if (part.type === "Polygon") sequencesOf(part).forEach(addRing);
    else if (part.type.endsWith("Point")) {
      start(ELEMENT.points, vertexCountOf(part));
      addVertices(part);
    } else for (const line of sequencesOf(part)) addPath(line, ELEMENT.line, ELEMENT.compoundLine);
  }
  return { ...head, SDO_POINT: null, SDO_ELEM_INFO: info, SDO_ORDINATES: ordinates };
}
