// Rebuilds a geometry after its lines and rings have been changed, without the parts that have collapsed.
import { joinRuns } from "../geometry/build.ts";
import type { Geometry, Lines, Polygon } from "../geometry/geometry.ts";
import type { CoordinateSequence } from "../geometry/sequences.ts";

/** A closed triangle has four vertices, and so eight ordinates. */
const MIN_RING_ORDINATES = 8;

/** Replaces the lines or rings of a geometry. A collapsed hole is dropped. Returns null if the shell has collapsed. */
export function withSequences<Shape extends Lines | Polygon>(
  geometry: Shape,
  sequences: readonly CoordinateSequence[],
): Shape | null {
  const isUsable = ({ xy }: CoordinateSequence): boolean =>
    geometry.type !== "Polygon" || xy.length >= MIN_RING_ORDINATES;
  if (sequences.length === 0 || !isUsable(sequences[0])) return null;
  const kept = sequences.filter(isUsable);
  const z = geometry.z && joinRuns(kept.map((sequence) => sequence.z ?? [])).xy;
  return { ...geometry, ends: undefined, m: undefined, ...joinRuns(kept.map(({ xy }) => xy)), z };
}

/** Returns the polygons as `type`, or as a MultiPolygon if there are several. Returns null if there are none. */
export function polygonsAs(type: "Polygon" | "MultiPolygon", parts: readonly Polygon[]): Geometry | null {
  if (parts.length === 0) return null;
  return type === "Polygon" && parts.length === 1 ? parts[0] : { type: "MultiPolygon", parts };
}

export function collectionOf(members: readonly (Geometry | null)[]): Geometry | null {
  const parts = members.filter((member) => member !== null);
  return parts.length > 0 ? { type: "GeometryCollection", parts } : null;
}

/** Applies `change` to each line and polygon, at any depth. Points stay as they are. */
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
