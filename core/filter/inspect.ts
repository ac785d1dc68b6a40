// Walks, analyses and rewrites expression trees without evaluating them.
import type { Expression, Value } from "./expression.ts";

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "literal":
    case "property":
    case "id":
      return [];
    case "call":
      return expression.args;
    case "arithmetic":
    case "compare":
    case "spatial":
      return [expression.left, expression.right];
    case "and":
    case "or":
      return expression.operands;
    case "not":
    case "isNull":
    case "like":
      return [expression.operand];
    case "between":
      return [expression.operand, expression.lower, expression.upper];
    case "temporal":
      return [expression.operand, expression.begin, ...(expression.end ? [expression.end] : [])];
  }
}

/** Returns an expression and all its descendants. */
export function nodesOf(expression: Expression): Expression[] {
  const nodes: Expression[] = [];
  const visit = (node: Expression): void => {
    nodes.push(node);
    childrenOf(node).forEach(visit);
  };
  visit(expression);
  return nodes;
}

function isCallOf(expression: Expression, ...names: string[]): boolean {
  return expression.kind === "call" && names.includes(expression.name.toLowerCase());
}

/** The compiler calls `isConstant` at every level of a tree. Nodes are immutable, so the result is cached by node. */
const constantCache = new WeakMap<Expression, boolean>();

/** Whether an expression has the same value for all features. `env` counts as constant, since the scope fixes it. */
export function isConstant(expression: Expression): boolean {
  if (expression.kind === "property" || expression.kind === "id") return false;
  if (isCallOf(expression, "id", "property", "geometry")) return false;
  if (expression.kind === "literal") return true;
  const isFixed = constantCache.get(expression) ?? childrenOf(expression).every(isConstant);
  constantCache.set(expression, isFixed);
  return isFixed;
}

/** Returns the names that an expression reads, as written. `findColumn` resolves them. Some may mean the geometry. */
export function propertiesOf(expression: Expression): string[] {
  const names = nodesOf(expression).flatMap((node) => {
    if (node.kind === "property") return [node.name];
    const name = isCallOf(node, "property") ? childrenOf(node)[0] : undefined;
    return name?.kind === "literal" ? [String(name.value)] : [];
  });
  return [...new Set(names)];
}

/** Whether an expression calls `property` with a computed name, and so may read any column. */
export function readsAnyProperty(expression: Expression): boolean {
  return nodesOf(expression).some((node) => isCallOf(node, "property") && childrenOf(node)[0]?.kind !== "literal");
}

/** Returns the `env` variables that an expression reads, in lower case. A computed name is returned as "". */
export function variablesOf(expression: Expression): string[] {
  return nodesOf(expression).flatMap((node) => {
    if (!isCallOf(node, "env")) return [];
    const [name] = childrenOf(node);
    return [name?.kind === "literal" ? String(name.value).toLowerCase() : ""];
  });
}

/**
 * Returns every result other than null that an expression can have, or undefined if they are not known. For
 * `Interpolate` it returns the values of the stops, which bound the results.
 */
export function possibleValues(expression: Expression): Value[] | undefined {
  if (expression.kind === "literal") return [expression.value];
  const values = resultArgumentsOf(expression)?.map(possibleValues);
  if (!values?.every((some) => some !== undefined)) return undefined;
  return [...new Set(values.flat())];
}

/** Returns the arguments from which a function chooses its result, or undefined for other expressions. */
function resultArgumentsOf(expression: Expression): Expression[] | undefined {
  if (expression.kind !== "call") return undefined;
  const { args } = expression;
  switch (expression.name.toLowerCase()) {
    case "if_then_else":
      return args.slice(1);
    case "recode":
      return args.filter((_, index) => index > 0 && (index % 2 === 0 || index === args.length - 1));
    case "categorize":
      return args.filter((_, index) => index % 2 === 1);
    case "interpolate":
      return splitInterpolation(args).stops.filter((_, index) => index % 2 === 1);
    default:
      return undefined;
  }
}

/** Separates the stops of `Interpolate` from its mode and method, which may follow them in either order. */
export function splitInterpolation(args: readonly Expression[]): { stops: Expression[]; keywords: string[] } {
  const stops = args.slice(1);
  const keywords: string[] = [];
  for (let last = stops.at(-1); last?.kind === "literal"; last = stops.at(-1)) {
    const word = String(last.value).trim().toLowerCase();
    if (!["linear", "cosine", "cubic", "numeric", "color"].includes(word)) break;
    keywords.push(word);
    stops.pop();
  }
  return { stops, keywords };
}

/** Rebuilds an expression from its leaves up. */
export function mapExpression(expression: Expression, change: (node: Expression) => Expression): Expression {
  const map = (child: Expression): Expression => mapExpression(child, change);
  switch (expression.kind) {
    case "literal":
    case "property":
    case "id":
      return change(expression);
    case "call":
      return change({ ...expression, args: expression.args.map(map) });
    case "arithmetic":
    case "compare":
    case "spatial":
      return change({ ...expression, left: map(expression.left), right: map(expression.right) });
    case "and":
    case "or":
      return change({ ...expression, operands: expression.operands.map(map) });
    case "not":
    case "isNull":
    case "like":
      return change({ ...expression, operand: map(expression.operand) });
    case "between": {
      const [operand, lower, upper] = childrenOf(expression).map(map);
      return change({ ...expression, operand, lower, upper });
    }
    case "temporal": {
      const [operand, begin, end] = childrenOf(expression).map(map);
      return change({ ...expression, operand, begin, ...(end && { end }) });
    }
  }
}
