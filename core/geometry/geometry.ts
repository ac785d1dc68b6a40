// The geometry model of the whole project: the Simple Features types, with their coordinates in flat typed arrays. A
// "run" is the coordinates of one line or one ring.

/** Coordinates as FlatGeobuf stores them. The arrays are often views on cached bytes, so never write to them. */
interface Vertices {
  /** x, y, x, y, … with x (longitude or easting) before y, in every CRS. */
  readonly xy: Float64Array;
  /** Where each line or ring ends, counted in vertices. It may be undefined if there is only one line or ring. */
  readonly ends?: Uint32Array | undefined;
  readonly z?: Float64Array | undefined;
  readonly m?: Float64Array | undefined;
}

export interface Points extends Vertices {
  readonly type: "Point" | "MultiPoint";
}

export interface Lines extends Vertices {
  readonly type: "LineString" | "MultiLineString";
}

/** The first ring is the shell, and the others are holes. A ring is closed, and may run in either direction. */
export interface Polygon extends Vertices {
  readonly type: "Polygon";
  /**
   * Set on a polygon that was cut out of a larger polygon. It holds 1 for each vertex whose incoming edge was made by
   * the cut. Such an edge bounds the fill, but is never stroked.
   */
  readonly cuts?: Uint8Array | undefined;
}

export interface MultiPolygon {
  readonly type: "MultiPolygon";
  readonly parts: readonly Polygon[];
}

export interface GeometryCollection {
  readonly type: "GeometryCollection";
  readonly parts: readonly Geometry[];
}

export type SimpleGeometry = Points | Lines | Polygon;
export type Geometry = SimpleGeometry | MultiPolygon | GeometryCollection;
export type GeometryType = Geometry["type"];

export function hasParts(geometry: Geometry): geometry is MultiPolygon | GeometryCollection {
  return geometry.type === "MultiPolygon" || geometry.type === "GeometryCollection";
}

/** Flattens multi-polygons and collections, at any depth, into the members that hold coordinates. */
export function simpleParts(geometry: Geometry): SimpleGeometry[] {
  return hasParts(geometry) ? geometry.parts.flatMap(simpleParts) : [geometry];
}

/** Returns the coordinates of each line or ring, as views on `xy`. */
export function runsOf({ xy, ends }: SimpleGeometry): Float64Array[] {
  if (!ends) return xy.length > 0 ? [xy] : [];
  return Array.from(ends, (end, run) => xy.subarray(run === 0 ? 0 : ends[run - 1] * 2, end * 2));
}
