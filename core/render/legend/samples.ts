// Picks the features that a legend's swatches show, for rules whose appearance depends on the data. It takes an example
// from the source, and varies one column of it for each class of a `Categorize`, `Interpolate` or `Recode`.
import { toNumber, toText } from "../../filter/coerce.ts";
import { compileFilter } from "../../filter/compile.ts";
import type { EvaluationFeature, Expression, Scope, Value } from "../../filter/expression.ts";
import { isConstant, nodesOf, splitInterpolation } from "../../filter/inspect.ts";
import { columnOf } from "../../filter/names.ts";
import { expressionsOf } from "../../style/expressions.ts";
import { filterOf, type FeatureLayer } from "../scene.ts";
import type { Row } from "./rows.ts";

/** A feature for a swatch to show. It has a title if it represents one class of its row. */
export interface Sample {
  readonly feature: EvaluationFeature;
  readonly title?: string;
}

type ValueClass = readonly [title: string, value: Value];

/** The search for examples stops after about this many features. */
const MAX_SEARCHED_FEATURES = 5000;
const MAX_CLASSES = 64;

function expressionsIn(row: Row): Expression[] {
  return row.symbolizers.flatMap((symbolizer) => expressionsOf({ ...symbolizer, geometry: undefined }));
}

/** Reads the source to find the first matching feature for each row whose appearance depends on the data. */
export async function findExampleFeatures(
  layer: FeatureLayer,
  rows: readonly Row[],
  scope: Scope,
): Promise<Map<Row, EvaluationFeature>> {
  const examples = new Map<Row, EvaluationFeature>();
  const wanted = rows.filter((row) => !expressionsIn(row).every(isConstant));
  if (wanted.length === 0) return examples;
  const tests = wanted.map(({ rule }) => {
    return compileFilter({ kind: "and", operands: [filterOf(layer) ?? [], rule.filter ?? []].flat() }, scope);
  });
  let searched = 0;
  for await (const batch of layer.source.scan({ filter: filterOf(layer), env: layer.env })) {
    for (const [index, row] of wanted.entries()) {
      const example = examples.get(row) ?? batch.find(tests[index]);
      if (example) examples.set(row, example);
    }
    searched += batch.length;
    if (examples.size === wanted.length || searched >= MAX_SEARCHED_FEATURES) break;
  }
  return examples;
}

/**
 * Returns a sample for each class of the row's first `Categorize`, `Interpolate` or `Recode` of a column. Without such
 * a function, the example is the only sample.
 */
export function samplesOf(row: Row, example: EvaluationFeature, scope: Scope): Sample[] {
  for (const call of expressionsIn(row).flatMap(nodesOf)) {
    if (call.kind !== "call" || call.args.length < 2) continue;
    const column = columnOf(call.args[0], scope);
    const classes = classesOf(call.name.toLowerCase(), call.args, row.title !== undefined);
    if (column === undefined || classes.length === 0 || classes.length > MAX_CLASSES) continue;
    return classes.map(([title, value]) => ({ title, feature: withValue(example, column, value) }));
  }
  return [{ feature: example }];
}

function withValue(feature: EvaluationFeature, column: number, value: Value): EvaluationFeature {
  return {
    id: () => feature.id(),
    geometry: () => feature.geometry(),
    value: (index) => (index === column ? value : feature.value(index)),
  };
}

function classesOf(name: string, args: readonly Expression[], isTitled: boolean): ValueClass[] {
  const named = (keys: Value[]): ValueClass[] => keys.map((key) => [toText(key) ?? "", key]);
  if (name === "interpolate") return named(keysOf(splitInterpolation(args).stops));
  if (name === "categorize") return rangesOf(keysOf(args.slice(2)));
  if (name !== "recode") return [];
  const keys = keysOf(args.slice(1));
  // Numeric codes tell a reader less than the rule's title does, so a titled rule keeps its single entry.
  return isTitled && keys.every((key) => toNumber(key) !== null) ? [] : named(keys);
}

/** Returns the first value of each pair, or an empty list unless all of them are literals. */
function keysOf(pairs: readonly Expression[]): Value[] {
  const keys = pairs.filter((_, index) => index % 2 === 0 && index + 1 < pairs.length);
  const values = keys.flatMap((key) => (key.kind === "literal" ? [key.value] : []));
  return values.length === keys.length ? values : [];
}

function rangesOf(thresholds: readonly Value[]): ValueClass[] {
  const bounds = thresholds.map((threshold) => toNumber(threshold) ?? NaN);
  if (bounds.length === 0 || bounds.some(Number.isNaN)) return [];
  const [first, last] = [bounds[0], bounds[bounds.length - 1]];
  const between = bounds.slice(1).map((upper, i): ValueClass => [`${bounds[i]} – ${upper}`, (bounds[i] + upper) / 2]);
  return [[`< ${first}`, first - 1], ...between, [`> ${last}`, last + 1]];
}
