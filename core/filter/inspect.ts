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

/** An expression and all those within it. */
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

/** The compiler asks at every level of a tree. */
const constantCache = new WeakMap<Expression, boolean>();

/** Whether it has one value for all features. `env` counts as constant, since the scope fixes it. */
export function isConstant(expression: Expression): boolean {
  if (expression.kind === "property" || expression.kind === "id") return false;
  if (isCallOf(expression, "id", "property", "geometry")) return false;
  if (expression.kind === "literal") return true;
  const isFixed = constantCache.get(expression) ?? childrenOf(expression).every(isConstant);
  constantCache.set(expression, isFixed);
  return isFixed;
}

/** The names that it reads, as written: see `findColumn`. Some may mean the geometry. */
export function propertiesOf(expression: Expression): string[] {
  const names = nodesOf(expression).flatMap((node) => {
    if (node.kind === "property") return [node.name];
    const name = isCallOf(node, "property") ? childrenOf(node)[0] : undefined;
    return name?.kind === "literal" ? [String(name.value)] : [];
  });
  return [...new Set(names)];
}

/** Whether it calls `property` with a name that is worked out later, and so may read any column. */
export function readsAnyProperty(expression: Expression): boolean {
  return nodesOf(expression).some((node) => isCallOf(node, "property") && childrenOf(node)[0]?.kind !== "literal");
}

/** Returns the names of the variables that it reads with `env`, in lower case. A computed name is returned as "". */
export function variablesOf(expression: Expression): string[] {
  return nodesOf(expression).flatMap((node) => {
    if (!isCallOf(node, "env")) return [];
    const [name] = childrenOf(node);
    return [name?.kind === "literal" ? String(name.value).toLowerCase() : ""];
  });
}

/** Every result that it can have besides null, or for `Interpolate` the stops that bound them. */
export function possibleValues(expression: Expression): Value[] | undefined {
  if (expression.kind === "literal") return [expression.value];
  const values = resultArgumentsOf(expression)?.map(possibleValues);
  if (!values?.every((some) => some !== undefined)) return undefined;
  return [...new Set(values.flat())];
}

/** The arguments among which a function chooses its result. */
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

/** Parts the pairs of `Interpolate` from the mode and the method, which may follow them in either order. */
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
