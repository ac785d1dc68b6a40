// Compiles an `Expression` to a closure that evaluates it for one feature. Column names are resolved and constant parts
// are evaluated once, at compile time.
import { InputError } from "../base/errors.ts";
import type { Geometry } from "../geometry/geometry.ts";
import { prepare } from "../geometry/relate/prepared.ts";
import { toBoolean, toGeometry, toNumber, toText } from "./coerce.ts";
import { compileComparison, compileIds, compileLike, compileMembership, compileTemporal } from "./conditions.ts";
import type { EvaluationFeature, Evaluator, Expression, Node, Scope, Value } from "./expression.ts";
import type { Compiler } from "./functions/definition.ts";
import { requireFunction } from "./functions/library.ts";
import { isConstant } from "./inspect.ts";
import { columnOf, findColumn, isGeometryName, requireColumn } from "./names.ts";
import { compileSpatial } from "./spatial.ts";

/** A placeholder feature on which constant expressions are evaluated. */
export const NO_FEATURE: EvaluationFeature = { id: () => 0, value: () => null, geometry: () => null };

/** Throws an `InputError`, with a line but no file, for an unknown attribute or function. */
export function compileExpression(expression: Expression, scope: Scope): Evaluator {
  return compilerFor(scope).value(expression);
}

/** The logic is two-valued, as in GeoTools: a comparison with null is false, so its negation is true. */
export function compileFilter(expression: Expression, scope: Scope): Evaluator<boolean> {
  return compileCondition(expression, compilerFor(scope));
}

/** Compiles an expression whose result is text. `fallback` is used if it is undefined or evaluates to null. */
export function compileText<Fallback extends string | undefined>(
  expression: Expression | undefined,
  scope: Scope,
  fallback: Fallback,
): Evaluator<string | Fallback> {
  const evaluate = expression ? compileExpression(expression, scope) : () => null;
  if (expression && !isConstant(expression)) return (feature) => toText(evaluate(feature)) ?? fallback;
  const constant: string | Fallback = toText(evaluate(NO_FEATURE)) ?? fallback;
  return () => constant;
}

/**
 * Compiles an expression whose result is a geometry. A name that is not a column means the feature's geometry, and text
 * is read as WKT.
 */
export function compileGeometry(expression: Expression, scope: Scope): Evaluator<Geometry | null> {
  return compilerFor(scope).geometry(expression);
}

/** Whether an expression, used as a geometry, simply names the feature's own geometry. */
export function isDefaultGeometry(expression: Expression, scope: Scope): boolean {
  return expression.kind === "property" && columnOf(expression, scope) === undefined;
}

/** Returns every error in an expression, whereas compiling it stops at the first. */
export function findFaults(expression: Expression, scope: Scope, wanted: "value" | "geometry" = "value"): InputError[] {
  const faults: InputError[] = [];
  const collectFaults: Build = (node, compiler) => {
    try {
      const evaluate = compileNode(node, compiler);
      if (isConstant(node)) evaluate(NO_FEATURE);
      return evaluate;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(error);
      return () => null;
    }
  };
  compilerFor(scope, collectFaults)[wanted](expression);
  return [...new Map(faults.map((fault) => [fault.message, fault])).values()];
}

type Build = (expression: Expression, compiler: Compiler) => Evaluator;

function compilerFor(scope: Scope, build: Build = compileNode): Compiler {
  // Constants are memoized. Each level of nesting asks for them, which would otherwise take exponential time.
  const constants = new Map<Expression, Value>();
  const compiler: Compiler = {
    scope,
    constant(expression) {
      if (expression.kind === "literal") return expression.value;
      if (!isConstant(expression)) return undefined;
      if (!constants.has(expression)) constants.set(expression, build(expression, compiler)(NO_FEATURE));
      return constants.get(expression);
    },
    value(expression) {
      const constant = compiler.constant(expression);
      return constant === undefined ? build(expression, compiler) : () => constant;
    },
    geometry(expression) {
      if (isDefaultGeometry(expression, scope)) return (feature) => feature.geometry();
      const constant = compiler.constant(expression);
      if (constant !== undefined) {
        const geometry = toGeometry(constant);
        if (geometry) prepare(geometry);
        return () => geometry;
      }
      const evaluate = compiler.value(expression);
      return (feature) => toGeometry(evaluate(feature));
    },
  };
  return compiler;
}

function compileNode(expression: Expression, compiler: Compiler): Evaluator {
  switch (expression.kind) {
    case "literal":
      return () => expression.value;
    case "property":
      return compileProperty(expression, compiler.scope);
    case "call":
      return compileCall(expression, compiler);
    case "arithmetic":
      return compileArithmetic(expression, compiler);
    default:
      return compileCondition(expression, compiler);
  }
}

function compileProperty({ name, line }: Node<"property">, { columns }: Scope): Evaluator {
  if (findColumn(columns, name) === undefined && isGeometryName(name)) return (feature) => feature.geometry();
  const column = requireColumn(columns, name, line);
  return (feature) => feature.value(column);
}

function compileCall({ name, args, line }: Node<"call">, compiler: Compiler): Evaluator {
  try {
    return requireFunction(name, args.length).compile(args, compiler);
  } catch (error) {
    if (!(error instanceof InputError) || error.line !== undefined) throw error;
    throw new InputError(error.reason, { line, fault: error.fault });
  }
}

const OPERATIONS: Record<Node<"arithmetic">["operator"], (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

function compileArithmetic({ operator, left, right }: Node<"arithmetic">, compiler: Compiler): Evaluator {
  const operate = OPERATIONS[operator];
  const [first, second] = [left, right].map((side): Evaluator<number> => {
    const evaluate = compiler.value(side);
    const fixed = side.kind === "literal" ? toNumber(side.value) : null;
    return (feature) => fixed ?? toNumber(evaluate(feature)) ?? NaN;
  });
  return (feature) => {
    const result = operate(first(feature), second(feature));
    return Number.isNaN(result) ? null : result;
  };
}

function compileCondition(expression: Expression, compiler: Compiler): Evaluator<boolean> {
  switch (expression.kind) {
    case "compare":
      return compileComparison(expression, compiler);
    case "and":
      return compileJunction(expression.operands, false, compiler);
    case "or":
      return compileMembership(expression.operands, compiler) ?? compileJunction(expression.operands, true, compiler);
    case "not": {
      const test = compileCondition(expression.operand, compiler);
      return (feature) => !test(feature);
    }
    case "isNull": {
      const evaluate = compiler.value(expression.operand);
      return (feature) => evaluate(feature) === null;
    }
    case "between": {
      if (expression.operand.kind !== "property") {
        // Two comparisons would evaluate the operand twice, which takes exponential time when BETWEENs are nested.
        const args = [expression.operand, expression.lower, expression.upper];
        return compileCondition({ kind: "call", name: "between", args }, compiler);
      }
      const side = { kind: "compare", left: expression.operand, matchCase: true } as const;
      const above = { ...side, operator: ">=", right: expression.lower } as const;
      return compileJunction([above, { ...side, operator: "<=", right: expression.upper }], false, compiler);
    }
    case "like":
      return compileLike(expression, compiler);
    case "id":
      return compileIds(expression);
    case "temporal":
      return compileTemporal(expression, compiler);
    case "spatial":
      return compileSpatial(expression, compiler);
    default: {
      const evaluate = compiler.value(expression);
      return (feature) => toBoolean(evaluate(feature)) === true;
    }
  }
}

/** `shortCircuit` is the operand's result that decides the whole: false for AND, and true for OR. */
function compileJunction(
  operands: readonly Expression[],
  shortCircuit: boolean,
  compiler: Compiler,
): Evaluator<boolean> {
  const tests = operands.map((operand) => compileCondition(operand, compiler));
  if (tests.length === 2) {
    const [first, second] = tests;
    return (feature) => (first(feature) === shortCircuit ? shortCircuit : second(feature));
  }
  return (feature) => {
    for (const test of tests) if (test(feature) === shortCircuit) return shortCircuit;
    return !shortCircuit;
  };
}
