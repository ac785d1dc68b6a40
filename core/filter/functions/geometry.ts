// GeoServer's geometry functions: measures, predicates and derived geometries. The algorithms are in core/geometry.
import { InputError } from "../../base/errors.ts";
import { linesOf, pointAt, rectangleOf } from "../../geometry/build.ts";
import { affineTransform, boundaryOf, convexHullOf, membersOf, pointAlong, verticesOf } from "../../geometry/derive.ts";
import { envelopeOf, isEmptyEnvelope } from "../../geometry/envelope.ts";
import { runsOf, simpleParts, type Geometry } from "../../geometry/geometry.ts";
import { areaOf, centroidOf, dimensionOf, interiorPointOf, lengthOf, vertexCount } from "../../geometry/measures.ts";
import { bufferOf, overlayPolygons, type Overlay } from "../../geometry/overlay.ts";
import { covers, distanceBetween, equals, isWithinDistance } from "../../geometry/predicates.ts";
import { matchesPattern, relate } from "../../geometry/relate/matrix.ts";
import { isClosedRun, isSimpleRun, isValid } from "../../geometry/validity.ts";
import { formatWkt } from "../../geometry/wkt.ts";
import type { Value } from "../expression.ts";
import { RELATIONS } from "../spatial.ts";
import { typed, type FunctionDefinition, type Functions } from "./definition.ts";

const NAMED_RELATIONS = ["intersects", "disjoint", "contains", "within", "touches", "crosses", "overlaps"] as const;

function unary(body: (geometry: Geometry) => Value | undefined): FunctionDefinition {
  return typed(["geometry"], body);
}

function binary(body: (a: Geometry, b: Geometry) => Value): FunctionDefinition {
  return typed(["geometry", "geometry"], body);
}

function overlay(operation: Overlay): FunctionDefinition {
  return binary((a, b) => {
    if (dimensionOf(a) === 2 && dimensionOf(b) === 2) return overlayPolygons(operation, a, b);
    throw new InputError("intersection, union, difference and symDifference work on polygons only");
  });
}

export const GEOMETRY_FUNCTIONS: Functions = {
  area: unary(areaOf),
  area2: unary(areaOf),
  geomLength: unary(lengthOf),
  dimension: unary(dimensionOf),
  geometryType: unary(({ type }) => type),
  numPoints: unary(vertexCount),
  numGeometries: unary((geometry) => membersOf(geometry).length),
  numInteriorRing: unary((geometry) => Math.max(0, ringsOf(geometry).length - 1)),
  getX: unary((geometry) => centroidOf(geometry)?.xy[0]),
  getY: unary((geometry) => centroidOf(geometry)?.xy[1]),
  getZ: unary((geometry) => simpleParts(geometry)[0]?.z?.[0]),
  minX: unary((geometry) => sideOfEnvelope(geometry, 0)),
  minY: unary((geometry) => sideOfEnvelope(geometry, 1)),
  maxX: unary((geometry) => sideOfEnvelope(geometry, 2)),
  maxY: unary((geometry) => sideOfEnvelope(geometry, 3)),
  // The angles are clockwise, like SLD's Rotation.
  startAngle: unary((geometry) => 0 - (pointAlong(geometry, 0)?.angle ?? NaN)),
  endAngle: unary((geometry) => 0 - (pointAlong(geometry, 1)?.angle ?? NaN)),
  distance: binary(distanceBetween),

  isEmpty: unary((geometry) => vertexCount(geometry) === 0),
  isValid: unary(isValid),
  isClosed: unary((geometry) => allRuns(geometry).every(isClosedRun)),
  isRing: unary((geometry) => allRuns(geometry).every((run) => isClosedRun(run) && isSimpleRun(run))),
  ...Object.fromEntries(NAMED_RELATIONS.map((name) => [name, binary((a, b) => RELATIONS[name](a, b, 0))])),
  covers: binary(covers),
  equalsTopo: binary(equals),
  equalsExact: binary((a, b) => formatWkt(a) === formatWkt(b)),
  isWithinDistance: typed(["geometry", "geometry", "number"], isWithinDistance),
  relate: binary(relate),
  relatePattern: typed(["geometry", "geometry", "text"], (a, b, pattern) => matchesPattern(relate(a, b), pattern)),

  centroid: unary(centroidOf),
  interiorPoint: unary(interiorPointOf),
  vertices: unary(verticesOf),
  startPoint: unary((geometry) => vertexAt(geometry, 0)),
  endPoint: unary((geometry) => vertexAt(geometry, vertexCount(geometry) - 1)),
  pointN: typed(["geometry", "number"], vertexAt),
  pointOnLine: typed(["geometry", "number"], (geometry, fraction = 0.5) => pointAlong(geometry, fraction)?.point, 1),
  getGeometryN: typed(["geometry", "number"], (geometry, position) => membersOf(geometry)[position]),
  boundary: unary(boundaryOf),
  exteriorRing: unary((geometry) => ringAt(geometry, 0)),
  interiorRingN: typed(["geometry", "number"], (geometry, position) =>
    position < 0 ? null : ringAt(geometry, position + 1),
  ),
  envelope: unary(envelopeAsGeometry),
  convexHull: unary(convexHullOf),
  partsOfDimension: typed(["geometry", "number"], partsOfDimension),
  buffer: typed(["geometry", "number"], bufferOf),
  bufferWithSegments: typed(["geometry", "number", "number"], bufferOf),
  offset: typed(["geometry", "number", "number"], (geometry, x, y) => affineTransform(geometry, [1, 0, 0, 1, x, y])),
  intersection: overlay("Intersection"),
  union: overlay("Union"),
  difference: overlay("Difference"),
  symDifference: overlay("Xor"),
  geomFromWKT: unary((geometry) => geometry),
  toWKT: unary(formatWkt),
};

function allRuns(geometry: Geometry): Float64Array[] {
  return simpleParts(geometry).flatMap(runsOf);
}

/** Returns the rings of the first polygon, since many formats store every polygon as a MultiPolygon. */
function ringsOf(geometry: Geometry): Float64Array[] {
  const polygon = simpleParts(geometry).find(({ type }) => type === "Polygon");
  return polygon ? runsOf(polygon) : [];
}

function ringAt(geometry: Geometry, position: number): Geometry | undefined {
  const ring: Float64Array | undefined = ringsOf(geometry)[position];
  return ring && linesOf([ring]);
}

function vertexAt(geometry: Geometry, position: number): Geometry | null {
  const { xy } = "xy" in geometry ? geometry : verticesOf(geometry);
  return Number.isInteger(position) && position >= 0 && position * 2 < xy.length
    ? pointAt(xy[position * 2], xy[position * 2 + 1])
    : null;
}

function sideOfEnvelope(geometry: Geometry, side: number): number | null {
  const box = envelopeOf(geometry);
  return isEmptyEnvelope(box) ? null : box[side];
}

function envelopeAsGeometry(geometry: Geometry): Geometry | null {
  const box = envelopeOf(geometry);
  if (isEmptyEnvelope(box)) return null;
  if (box[0] < box[2] && box[1] < box[3]) return rectangleOf(box);
  return box[0] === box[2] && box[1] === box[3] ? pointAt(box[0], box[1]) : linesOf([box]);
}

function partsOfDimension(geometry: Geometry, dimension: number): Geometry | null {
  if (geometry.type !== "GeometryCollection") return dimensionOf(geometry) === dimension ? geometry : null;
  const parts = simpleParts(geometry).filter((part) => dimensionOf(part) === dimension);
  return parts.length > 0 ? { type: "GeometryCollection", parts } : null;
}
