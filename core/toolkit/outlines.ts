import { joinRuns } from "../geometry/build.ts";
import { runsOf, type Geometry, type Lines, type Polygon } from "../geometry/geometry.ts";

/** A line or ring, with the height of each vertex if it has heights. */
export interface Track {
  readonly xy: Float64Array;
  readonly z?: Float64Array | undefined;
}

/** The numbers of a triangle, with its first vertex again. */
const MIN_RING_ORDINATES = 8;

export function sequencesOf(geometry: Lines | Polygon): Track[] {
  let end = 0;
  return runsOf(geometry).map((xy) => ({ xy, z: geometry.z?.subarray(end, (end += xy.length / 2)) }));
}

/** The geometry with other lines or rings. A ring that encloses nothing is dropped, and a shell with its holes. */
export function withSequences<Shape extends Lines | Polygon>(
  geometry: Shape,
  sequences: readonly Track[],
): Shape | null {
  const isUsable = ({ xy }: Track): boolean => geometry.type !== "Polygon" || xy.length >= MIN_RING_ORDINATES;
  if (sequences.length === 0 || !isUsable(sequences[0])) return null;
  const kept = sequences.filter(isUsable);
  const z = geometry.z && joinRuns(kept.map((sequence) => sequence.z ?? [])).xy;
  return { ...geometry, ends: undefined, m: undefined, ...joinRuns(kept.map(({ xy }) => xy)), z };
}

/** A MultiPolygon stays one, and a Polygon becomes one only if it must. */
export function polygonsAs(type: "Polygon" | "MultiPolygon", parts: readonly Polygon[]): Geometry | null {
  if (parts.length === 0) return null;
  return type === "Polygon" && parts.length === 1 ? parts[0] : { type: "MultiPolygon", parts };
}

export function collectionOf(members: readonly (Geometry | null)[]): Geometry | null {
  const parts = members.filter((member) => member !== null);
  return parts.length > 0 ? { type: "GeometryCollection", parts } : null;
}

/** Changes each line and polygon, at any depth. Points stay as they are. */
export function mapOutlines(
  geometry: Geometry,
  change: <Shape extends Lines | Polygon>(shape: Shape) => Shape | null,
): Geometry | null {
  switch (geometry.type) {
    case "Point":
    case "MultiPoint":
      return geometry;
    case "MultiPolygon":
      return polygonsAs(
        geometry.type,
        geometry.parts.flatMap((part) => change(part) ?? []),
      );
    case "GeometryCollection":
      return collectionOf(geometry.parts.map((part) => mapOutlines(part, change)));
    default:
      return change(geometry);
  }
}
