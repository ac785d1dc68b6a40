import type { EvaluationFeature } from "../../filter/expression.ts";
import type { Parameter } from "./parameters.ts";

/** An upper bound: one number for all features where the style gives one, else one for each. */
export type UpperBound = number | ((subject: EvaluationFeature) => number);

/** Bounds a parameter's absolute value. */
export function absoluteBound({ values, at }: Parameter<number>): UpperBound {
  return values
    ? values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
    : (subject) => Math.abs(at(subject));
}

/** Bounds the result of a formula that never falls when one of its arguments grows. */
export function combineBounds(formula: (...values: number[]) => number, ...bounds: UpperBound[]): UpperBound {
  if (bounds.every((bound) => typeof bound === "number")) return formula(...bounds);
  return (subject) => formula(...bounds.map((bound) => (typeof bound === "number" ? bound : bound(subject))));
}
