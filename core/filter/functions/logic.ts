// Comparisons in the form of functions, and the functions that read the feature or the `env` variables.
import { toText } from "../coerce.ts";
import { areEqual, compareValues } from "../compare.ts";
import { findColumn, requireColumn } from "../names.ts";
import { compileKeyLookup } from "./classify.ts";
import { typed, type FunctionDefinition, type Functions } from "./definition.ts";

function membership(min: number, max: number = min): FunctionDefinition {
  return {
    arity: [min + 1, max + 1],
    compile([value, ...candidates], compiler) {
      const search = compileKeyLookup(value, candidates, compiler);
      return (feature) => search(feature) !== undefined;
    },
  };
}

export const LOGIC_FUNCTIONS: Functions = {
  in: membership(1, Infinity),
  ...Object.fromEntries([2, 3, 4, 5, 6, 7, 8, 9, 10].map((count) => [`in${count}`, membership(count)])),
  equalTo: typed(["value", "value"], areEqual),
  notEqualTo: typed(["value", "value"], (a, b) => !areEqual(a, b)),
  lessThan: typed(["value", "value"], (a, b) => compareValues(a, b) < 0),
  lessEqualThan: typed(["value", "value"], (a, b) => compareValues(a, b) <= 0),
  greaterThan: typed(["value", "value"], (a, b) => compareValues(a, b) > 0),
  greaterEqualThan: typed(["value", "value"], (a, b) => compareValues(a, b) >= 0),
  between: typed(
    ["value", "value", "value"],
    (x, lower, upper) => compareValues(x, lower) >= 0 && compareValues(x, upper) <= 0,
  ),
  isNull: typed(["value"], (value) => value === null),
  not: typed(["boolean"], (value) => !value),
  literal: typed(["value"], (value) => value),
  id: { arity: [0, 0], compile: () => (feature) => feature.id() },
  geometry: { arity: [0, 0], compile: () => (feature) => feature.geometry() },
  env: {
    arity: [1, 2],
    compile(args, { scope, value }) {
      const [name, otherwise] = args.map(value);
      const variables = new Map(Object.entries(scope.env ?? {}).map(([key, held]) => [key.toLowerCase(), held]));
      return (feature) => variables.get(String(name(feature)).toLowerCase()) ?? otherwise?.(feature) ?? null;
    },
  },
  property: {
    arity: [1, 1],
    compile([name], { scope, value, constant }) {
      const fixed = constant(name);
      if (fixed !== undefined && fixed !== null) {
        const find = name.kind === "literal" ? requireColumn : findColumn;
        const column = find(scope.columns, String(fixed));
        return (feature) => (column === undefined ? null : feature.value(column));
      }
      const evaluate = value(name);
      return (feature) => {
        const column = findColumn(scope.columns, toText(evaluate(feature)) ?? "");
        return column === undefined ? null : feature.value(column);
      };
    },
  },
  PropertyExists: {
    arity: [1, 1],
    compile([name], { scope, value }) {
      const evaluate = name.kind === "property" ? () => name.name : value(name);
      return (feature) => findColumn(scope.columns, String(evaluate(feature))) !== undefined;
    },
  },
};
