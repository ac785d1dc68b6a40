// The structure and the codes of Oracle's SDO_GEOMETRY, as the Spatial Developer's Guide defines them.

/** An SDO_GEOMETRY, with its attributes named as the driver names them. */
export interface Sdo {
  /** Four digits: the number of dimensions, the position of the measure or 0, and two digits for the type. */
  readonly SDO_GTYPE: number;
  readonly SDO_SRID: number | null;
  readonly SDO_POINT: { readonly X: number | null; readonly Y: number | null; readonly Z: number | null } | null;
  /** Three numbers for each element: the position of its first ordinate (from 1), its type and its interpretation. */
  readonly SDO_ELEM_INFO: readonly number[] | null;
  readonly SDO_ORDINATES: readonly (number | null)[] | null;
}

/** The last two digits of SDO_GTYPE. */
export const KIND = {
  Point: 1,
  LineString: 2,
  Polygon: 3,
  GeometryCollection: 4,
  MultiPoint: 5,
  MultiLineString: 6,
  MultiPolygon: 7,
} as const;

/** The last digit of SDO_ETYPE. */
export const ELEMENT = {
  foreign: 0,
  points: 1,
  line: 2,
  ring: 3,
  compoundLine: 4,
  compoundRing: 5,
  surface: 6,
  solid: 7,
} as const;

/** SDO_ETYPE adds one of these for an exterior or interior ring. Data from before Oracle 8.1.6 has neither. */
export const OUTER: number = 1000;
export const INNER: number = 2000;

/** The values of SDO_INTERPRETATION for a line or a ring. */
export const EDGES = { straight: 1, arcs: 2, rectangle: 3, circle: 4 } as const;
