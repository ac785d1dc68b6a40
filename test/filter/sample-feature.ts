import { compileExpression } from "../../core/filter/compile.ts";
import type { ColumnType, EvaluationFeature, Expression, Scope, Value } from "../../core/filter/expression.ts";
import { parseWkt } from "../../core/geometry/wkt.ts";

const ATTRIBUTES: [string, ColumnType, Value][] = [
  ["name", "string", "Zürich Nord"],
  ["code", "string", "007"],
  ["pop", "int", 1200],
  // Sources return a 32-bit float as its shortest decimal.
  ["share", "float", 0.1],
  ["big", "long", 9007199254740993n],
  ["open", "bool", true],
  ["built", "datetime", "2020-03-01T15:04:05+01:00"],
  ["nothing", "double", null],
];
const SQUARE = parseWkt("POLYGON((0 0,4 0,4 4,0 4,0 0))");

export const scope: Scope = { columns: ATTRIBUTES.map(([name, type]) => ({ name, type })), env: { Size: 3 } };
const feature: EvaluationFeature = { id: () => 7, value: (column) => ATTRIBUTES[column][2], geometry: () => SQUARE };

export function evaluate(expression: Expression): Value {
  return compileExpression(expression, scope)(feature);
}
