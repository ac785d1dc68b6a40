// The functions that choose a style's value from an attribute: those of SE 1.1, clause 11.6, and `if_then_else`.
import { InputError } from "../../base/errors.ts";
import { toBoolean } from "../coerce.ts";
import { areEqual, compareAgainst, compareValues, createKeyLookup, normaliser } from "../compare.ts";
import type { EvaluationFeature, Evaluator, Expression, Value } from "../expression.ts";
import { columnOf } from "../names.ts";
import { everyOther, type Compiler, type Functions } from "./definition.ts";
import { interpolate } from "./interpolate.ts";

export const CLASSIFY_FUNCTIONS: Functions = {
  Recode: { arity: [3, Infinity], compile: recode },
  Categorize: { arity: [2, Infinity], compile: categorize },
  Interpolate: { arity: [3, Infinity], compile: interpolate },
  if_then_else: {
    arity: [3, 3],
    compile(args, compiler) {
      const [test, whenTrue, whenFalse] = args.map(compiler.value);
      return (feature) => (toBoolean(test(feature)) ? whenTrue(feature) : whenFalse(feature));
    },
  },
};

/** Compiles a look-up value. `normalise` converts a key to the type and precision of that value's column. */
function comparable(lookup: Expression, compiler: Compiler): { value: Evaluator; normalise: (key: Value) => Value } {
  const column = columnOf(lookup, compiler.scope);
  const normalise = column === undefined ? undefined : normaliser(compiler.scope.columns[column].type);
  if (column === undefined || !normalise) return { value: compiler.value(lookup), normalise: (key) => key };
  return { value: (feature) => normalise(feature.value(column)), normalise };
}

/** The evaluator returns the index of the first key that equals `lookup`, or undefined if no key does. */
export function compileKeyLookup(
  lookup: Expression,
  keys: Expression[],
  compiler: Compiler,
): Evaluator<number | undefined> {
  const { value, normalise } = comparable(lookup, compiler);
  const constants = keys.map(compiler.constant);
  if (constants.every((key) => key !== undefined)) {
    const find = createKeyLookup(constants.map(normalise));
    return (feature) => find(value(feature));
  }
  const candidates = keys.map(compiler.value);
  return (feature) => {
    const wanted = value(feature);
    const position = candidates.findIndex((candidate) => areEqual(wanted, normalise(candidate(feature))));
    return position < 0 ? undefined : position;
  };
}

function recode([lookup, ...pairs]: readonly Expression[], compiler: Compiler): Evaluator {
  const otherwise = pairs.length % 2 === 1 ? compiler.value(pairs.pop()!) : () => null;
  const search = compileKeyLookup(lookup, everyOther(pairs, 0), compiler);
  const results = everyOther(pairs, 1).map(compiler.value);
  return (feature) => {
    const position = search(feature);
    return position === undefined ? otherwise(feature) : results[position](feature);
  };
}

function categorize([lookup, ...steps]: readonly Expression[], compiler: Compiler): Evaluator {
  const belongsTo = steps.length % 2 === 0 ? String(compiler.constant(steps.pop()!)).toLowerCase() : "succeeding";
  if (belongsTo !== "succeeding" && belongsTo !== "preceding") {
    throw new InputError("Categorize needs a value after each threshold");
  }
  const { value, normalise } = comparable(lookup, compiler);
  const thresholds = everyOther(steps, 1).map((threshold): ((found: Value, feature: EvaluationFeature) => number) => {
    const constant = compiler.constant(threshold);
    if (constant !== undefined) return compareAgainst(normalise(constant));
    const evaluate = compiler.value(threshold);
    return (found, feature) => compareValues(found, normalise(evaluate(feature)));
  });
  const results = everyOther(steps, 0).map(compiler.value);
  const min = belongsTo === "preceding" ? 1 : 0;
  return (feature) => {
    const found = value(feature);
    if (found === null) return null;
    let step = 0;
    while (step < thresholds.length && thresholds[step](found, feature) >= min) step++;
    return results[step](feature);
  };
}
