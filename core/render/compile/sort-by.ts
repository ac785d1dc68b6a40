import { compileExpression } from "../../filter/compile.ts";
import type { EvaluationFeature, Scope, SortKey, Value } from "../../filter/expression.ts";

/** The vendor option `sortBy`, compiled. It sets the order in which features are drawn. */
export interface SortOrder {
  keysOf(feature: EvaluationFeature): Value[];
  compare(a: readonly Value[], b: readonly Value[]): number;
}

export function compileSortOrder(sortBy: readonly SortKey[], scope: Scope): SortOrder {
  const getters = sortBy.map(({ property }) => compileExpression({ kind: "property", name: property }, scope));
  return {
    keysOf: (feature) => getters.map((get) => get(feature)),
    compare(a, b) {
      for (let key = 0; key < sortBy.length; key++) {
        const order = compareKeys(a[key] ?? null, b[key] ?? null);
        if (order !== 0) return sortBy[key].descending ? -order : order;
      }
      return 0;
    },
  };
}

/** Nulls come first. */
function compareKeys(a: Value, b: Value): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  return a < b ? -1 : a > b ? 1 : 0;
}
