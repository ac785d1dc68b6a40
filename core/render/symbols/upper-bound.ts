import type { EvaluationFeature } from "../../filter/expression.ts";
import type { Parameter } from "./parameters.ts";

/** A number that holds for all features if the style alone determines it, else a function of the feature. */
export type UpperBound = number | ((feature: EvaluationFeature) => number);

/** Returns an upper bound of a parameter's absolute value. */
export function absoluteBound({ values, at }: Parameter<number>): UpperBound {
  return values ? values.reduce((max, value) => Math.max(max, Math.abs(value)), 0) : (feature) => Math.abs(at(feature));
}

/** Returns an upper bound of a formula's result. The formula must not decrease when an argument increases. */
export function combineBounds(formula: (...values: number[]) => number, ...bounds: UpperBound[]): UpperBound {
  if (bounds.every((bound) => typeof bound === "number")) return formula(...bounds);
  return (feature) => formula(...bounds.map((bound) => (typeof bound === "number" ? bound : bound(feature))));
}
