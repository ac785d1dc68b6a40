// Compiles the spatial operators of a filter. The predicates themselves are in core/geometry.
import type { Geometry } from "../geometry/geometry.ts";
import {
  contains,
  crosses,
  equals,
  intersects,
  isWithinDistance,
  overlaps,
  touches,
  within,
} from "../geometry/predicates.ts";
import type { Evaluator, Node, SpatialRelation } from "./expression.ts";
import type { Compiler } from "./functions/definition.ts";

type Relation = (a: Geometry, b: Geometry, distance: number) => boolean;

export const RELATIONS: Readonly<Record<SpatialRelation, Relation>> = {
  // Filter 1.1, clause 8.2: BBOX means "not disjoint" from the box, so it tests the geometry and not its envelope.
  bbox: intersects,
  intersects,
  disjoint: (a, b) => !intersects(a, b),
  contains,
  within,
  touches,
  crosses,
  overlaps,
  equals,
  dwithin: isWithinDistance,
  beyond: (a, b, distance) => !isWithinDistance(a, b, distance),
};

export function isSpatialRelation(name: string): name is SpatialRelation {
  return Object.hasOwn(RELATIONS, name);
}

export function compileSpatial(
  { relation, left, right, distance = 0 }: Node<"spatial">,
  compiler: Compiler,
): Evaluator<boolean> {
  const holds = RELATIONS[relation];
  const [first, second] = [left, right].map(compiler.geometry);
  return (feature) => {
    const a = first(feature);
    const b = second(feature);
    return a !== null && b !== null && holds(a, b, distance);
  };
}
