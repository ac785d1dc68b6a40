// Translates a filter into a SQL `WHERE` condition (filter push-down). A part that SQL cannot test exactly as
// core/filter does is loosened or left out, and the condition is then marked as inexact.
import { toExactNumber, toGeometry } from "../../filter/coerce.ts";
import { isNumericColumn } from "../../filter/compare.ts";
import { compileExpression, compileFilter, isDefaultGeometry, NO_FEATURE } from "../../filter/compile.ts";
import { idsToMatch, MIRRORED } from "../../filter/conditions.ts";
import type { Expression, Node, Scope, Value } from "../../filter/expression.ts";
import { isConstant } from "../../filter/inspect.ts";
import { columnOf } from "../../filter/names.ts";
import { envelopeOf, growEnvelope, isEmptyEnvelope } from "../../geometry/envelope.ts";
import { equalToAny, matching, ordered, type Condition } from "./comparisons.ts";
import type { Field } from "./dialect.ts";
import { junction, parameterCount, sql } from "./statement.ts";
import type { Table } from "./table.ts";

/** This is below the limit of every database, with room for the parameters of boxes and of a SQL view. */
const MAX_PARAMETERS = 30_000;

const ALL: Condition = { sql: junction("AND", []), isExact: true };
const NONE: Condition = { sql: junction("OR", []), isExact: true };
const UNKNOWN: Condition = { ...ALL, isExact: false };

interface Context extends Scope {
  readonly table: Table;
}

/** Unless the result is exact, the caller must test the rows against the filter again. */
export function conditionOf(filter: Expression | undefined, table: Table, env?: Scope["env"]): Condition {
  if (!filter) return ALL;
  const condition = translate(filter, { table, columns: table.fields, env }) ?? UNKNOWN;
  return parameterCount(condition.sql) > MAX_PARAMETERS ? UNKNOWN : condition;
}

function translate(node: Expression, context: Context): Condition | undefined {
  if (isConstant(node)) return compileFilter(node, context)(NO_FEATURE) ? ALL : NONE;
  const { dialect } = context.table;
  switch (node.kind) {
    case "and":
      return all(node.operands, context);
    case "or":
      return any(node.operands, context);
    case "not":
      return negated(translate(node.operand, context));
    case "compare":
      return comparison(node, context);
    case "between": {
      const side = { kind: "compare", left: node.operand, matchCase: true } as const;
      const above = { ...side, operator: ">=", right: node.lower } as const;
      return all([above, { ...side, operator: "<=", right: node.upper }], context);
    }
    case "isNull": {
      const field = fieldOf(node.operand, context);
      return field && { sql: sql`(${field.read}) IS NULL`, isExact: true };
    }
    case "like": {
      const field = fieldOf(node.operand, context);
      return field && matching(field, node.pattern, node.matchCase, dialect);
    }
    case "id":
      return idCondition(node, context.table);
    case "spatial":
      return spatialCondition(node, context);
    case "temporal":
      return temporalCondition(node, context);
    default:
      return undefined;
  }
}

function all(operands: readonly Expression[], context: Context): Condition | undefined {
  const known = operands.flatMap((operand) => translate(operand, context) ?? []);
  if (known.length === 0) return undefined;
  const { sql: both, isExact } = combined("AND", known);
  return { sql: both, isExact: isExact && known.length === operands.length };
}

/** The parser turns `IN` into an OR of comparisons. This gathers the comparisons of each column into a list again. */
function any(operands: readonly Expression[], context: Context): Condition | undefined {
  const lists = new Map<Field, Value[]>();
  const conditions: (Condition | undefined)[] = [];
  for (const operand of operands) {
    const isMember = operand.kind === "compare" && operand.operator === "=" && operand.matchCase;
    const field = isMember && fieldOf(operand.left, context);
    if (field && field.type !== "datetime" && operand.right.kind === "literal") {
      const list = lists.get(field) ?? [];
      list.push(operand.right.value);
      lists.set(field, list);
    } else conditions.push(translate(operand, context));
  }
  for (const [field, values] of lists) conditions.push(equalToAny(field, values, context.table.dialect));
  return conditions.every((condition) => condition !== undefined) ? combined("OR", conditions) : undefined;
}

function combined(word: "AND" | "OR", conditions: readonly Condition[]): Condition {
  const operands = conditions.map((condition) => condition.sql);
  return { sql: junction(word, operands), isExact: conditions.every(({ isExact }) => isExact) };
}

/** In a filter, the negation of a comparison with null is true. SQL's `NOT` would leave it unknown. */
function negated(condition: Condition | undefined): Condition | undefined {
  if (!condition?.isExact) return undefined;
  return { sql: sql`CASE WHEN ${condition.sql} THEN 1 ELSE 0 END = 0`, isExact: true };
}

function comparison(node: Node<"compare">, context: Context): Condition | undefined {
  const isMirrored = isConstant(node.left);
  const [left, right] = isMirrored ? [node.right, node.left] : [node.left, node.right];
  const operator = isMirrored ? MIRRORED[node.operator] : node.operator;
  const field = fieldOf(left, context);
  if (!field || !isConstant(right) || (field.type === "string" && !node.matchCase)) return undefined;
  const constant = valueOf(right, context);
  const { dialect } = context.table;
  if (operator === "=") return equalToAny(field, [constant], dialect);
  if (operator === "<>") return negated(equalToAny(field, [constant], dialect));
  return ordered(field, operator, constant, dialect);
}

function idCondition(node: Node<"id">, { key, fields, dialect }: Table): Condition | undefined {
  if (key.length !== 1) return undefined;
  const field = fields[key[0]];
  const isNumeric = isNumericColumn(field.type);
  if (!isNumeric && field.type !== "string") return undefined;
  // Ids are compared as text: "07" is not the feature 7.
  const ids = [...idsToMatch(node)].filter((id) => !isNumeric || toExactNumber(id)?.toString() === id);
  return ids.length === 0 ? NONE : equalToAny(field, ids, dialect);
}

/**
 * The database tests only envelopes. Geometries are tested in JavaScript, since servers differ on invalid and curved
 * ones.
 */
function spatialCondition(
  { relation, left, right, distance = 0 }: Node<"spatial">,
  context: Context,
): Condition | undefined {
  const [own, other] = isConstant(left) ? [right, left] : [left, right];
  const isOwn = isDefaultGeometry(own, context) || (own.kind === "call" && own.name.toLowerCase() === "geometry");
  if (relation === "disjoint" || relation === "beyond" || !isOwn || !isConstant(other)) return undefined;
  const geometry = toGeometry(valueOf(other, context));
  const box = geometry && growEnvelope(envelopeOf(geometry), Math.max(0, distance));
  if (!box || isEmptyEnvelope(box) || !box.every(Number.isFinite)) return undefined;
  const test = context.table.geometry.intersectsBoxes([box], context.table.srid);
  return test && { sql: test, isExact: false };
}

function temporalCondition(
  { relation, operand, begin, end = begin }: Node<"temporal">,
  context: Context,
): Condition | undefined {
  if (fieldOf(operand, context)?.type !== "datetime") return undefined;
  const side = { kind: "compare", left: operand, matchCase: true } as const;
  if (relation === "before") return comparison({ ...side, operator: "<=", right: begin }, context);
  if (relation === "after") return comparison({ ...side, operator: ">=", right: end }, context);
  return translate({ kind: "between", operand, lower: begin, upper: end }, context);
}

function fieldOf(expression: Expression, context: Context): Field | undefined {
  return context.table.fields[columnOf(expression, context) ?? -1];
}

function valueOf(constant: Expression, scope: Scope): Value {
  return constant.kind === "literal" ? constant.value : compileExpression(constant, scope)(NO_FEATURE);
}
