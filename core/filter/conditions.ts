// Compiles comparisons, `IN` lists, `LIKE`, id filters and temporal tests. These run for every feature and rule, so the
// common case of a column against a constant has specialized closures.
import { toExactNumber, toInstant, toText } from "./coerce.ts";
import { comparator, foldCase, isNumericColumn, normaliser } from "./compare.ts";
import type { Comparison, Evaluator, Expression, Node, Value } from "./expression.ts";
import { compileKeyLookup } from "./functions/classify.ts";
import type { Compiler } from "./functions/definition.ts";
import { likeMatcher } from "./like.ts";
import { columnOf } from "./names.ts";

type Test = Evaluator<boolean>;

/** The operator that means the same when the two sides are swapped. */
export const MIRRORED: Record<Comparison, Comparison> = {
  "=": "=",
  "<>": "<>",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

export function compileComparison(node: Node<"compare">, compiler: Compiler): Test {
  const { operator, left, right, matchCase } = node;
  if (left.kind === "literal" && right.kind !== "literal") {
    return compileComparison({ ...node, operator: MIRRORED[operator], left: right, right: left }, compiler);
  }
  const column = columnOf(left, compiler.scope);
  const type = compiler.scope.columns[column ?? columnOf(right, compiler.scope) ?? -1]?.type;
  const constant = compiler.constant(right);
  const isTime = typeof constant === "string" && constant.includes("T") && toInstant(constant) !== null;
  const normalise =
    normaliser(isTime ? "datetime" : type) ?? (matchCase || isNumericColumn(type ?? "string") ? undefined : foldCase);

  const limit = type === "float" && constant !== undefined ? toExactNumber(constant) : null;
  if (column !== undefined && limit !== null) return compareWithFloat(column, operator, Math.fround(Number(limit)));
  if (column !== undefined && constant !== undefined && !normalise) {
    const number = isNumericColumn(type) ? toExactNumber(constant) : null;
    if (typeof number === "number") return compareWithNumber(column, operator, number);
    if (type === "string" && typeof constant === "string") {
      if (operator === "=") return (feature) => feature.value(column) === constant;
      if (operator === "<>") return (feature) => feature.value(column) !== constant;
    }
  }
  const test = comparator(operator);
  const number = typeof constant === "string" && !normalise ? toExactNumber(constant) : null;
  if (constant !== undefined && number !== null) {
    const evaluate = compiler.value(left);
    return (feature) => {
      const value = evaluate(feature);
      return test(value, typeof value === "number" ? number : constant);
    };
  }
  const [first, second] = [left, right].map((side): Evaluator => {
    const evaluate = compiler.value(side);
    if (!normalise) return evaluate;
    if (side.kind !== "literal") return (feature) => normalise(evaluate(feature));
    const value = normalise(side.value);
    return () => value;
  });
  return (feature) => test(first(feature), second(feature));
}

/** Sources return a 32-bit float as its shortest decimal, so it is rounded back to 32 bits for the comparison. */
function compareWithFloat(column: number, operator: Comparison, limit: number): Test {
  const test = comparator(operator);
  return (feature) => {
    const value = feature.value(column);
    return test(typeof value === "number" ? Math.fround(value) : value, limit);
  };
}

/** Each operator has its own closure, so that a typical style rule costs one call and one numeric comparison. */
function compareWithNumber(column: number, operator: Comparison, limit: number): Test {
  const general = comparator(operator);
  switch (operator) {
    case "=":
    case "<>": {
      const wanted = operator === "=";
      return (feature) => {
        const value = feature.value(column);
        return typeof value === "number" ? (value === limit) === wanted : general(value, limit);
      };
    }
    case "<":
    case "<=": {
      const orEqual = operator === "<=";
      return (feature) => {
        const value = feature.value(column);
        return typeof value === "number" ? value < limit || (orEqual && value === limit) : general(value, limit);
      };
    }
    case ">":
    case ">=": {
      const orEqual = operator === ">=";
      return (feature) => {
        const value = feature.value(column);
        return typeof value === "number" ? value > limit || (orEqual && value === limit) : general(value, limit);
      };
    }
  }
}

/**
 * Compiles `a = 1 OR a = 2 OR …`, which is also how `IN` is parsed, to one look-up. Returns undefined if the operands
 * do not have that form.
 */
export function compileMembership(operands: readonly Expression[], compiler: Compiler): Test | undefined {
  const first = operands[0];
  if (operands.length < 3 || first.kind !== "compare") return undefined;
  const column = columnOf(first.left, compiler.scope);
  if (column === undefined) return undefined;
  const keys: Expression[] = [];
  for (const operand of operands) {
    if (operand.kind !== "compare" || operand.operator !== "=" || !operand.matchCase) return undefined;
    if (operand.right.kind !== "literal" || columnOf(operand.left, compiler.scope) !== column) return undefined;
    if (typeof operand.right.value === "string" && toInstant(operand.right.value) !== null) return undefined;
    keys.push(operand.right);
  }
  const search = compileKeyLookup(first.left, keys, compiler);
  return (feature) => search(feature) !== undefined;
}

export function compileLike({ operand, pattern, matchCase }: Node<"like">, compiler: Compiler): Test {
  const evaluate = compiler.value(operand);
  const matches = likeMatcher(pattern, matchCase);
  return (feature) => {
    const text = toText(evaluate(feature));
    return text !== null && matches(text);
  };
}

/** GeoServer prefixes an id with the layer's name, so `roads.7` also matches the id 7 unless the node is `exact`. */
export function idsToMatch({ ids, exact }: Node<"id">): Set<string> {
  return new Set(exact ? ids : ids.flatMap((id) => [id, id.replace(/^[a-z_][\w:-]*\./i, "")]));
}

export function compileIds(node: Node<"id">): Test {
  const wanted = idsToMatch(node);
  return (feature) => wanted.has(String(feature.id()));
}

export function compileTemporal({ relation, operand, begin, end }: Node<"temporal">, compiler: Compiler): Test {
  const [time, from, to] = [operand, begin, end ?? begin].map((side): Evaluator<number> => {
    const instantOf = (value: Value): number => toInstant(value) ?? NaN;
    const constant = compiler.constant(side);
    const fixed = constant === undefined ? undefined : instantOf(constant);
    const evaluate = compiler.value(side);
    return (feature) => fixed ?? instantOf(evaluate(feature));
  });
  switch (relation) {
    case "before":
      return (feature) => time(feature) < from(feature);
    case "after":
      return (feature) => time(feature) > to(feature);
    case "during":
      return (feature) => time(feature) > from(feature) && time(feature) < to(feature);
    case "equals":
      return (feature) => time(feature) === from(feature) && time(feature) === to(feature);
  }
}
