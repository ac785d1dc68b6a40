// GeoTools' functions for arithmetic and for converting to numbers and booleans.
import { toBoolean, toNumber } from "../coerce.ts";
import { typed, type FunctionDefinition, type Functions } from "./definition.ts";

function unary(body: (x: number) => number | boolean): FunctionDefinition {
  return typed(["number"], body);
}

function binary(body: (x: number, y: number) => number): FunctionDefinition {
  return typed(["number", "number"], body);
}

/** GeoTools has one function for each of Java's number types: `abs`, `abs_2`, and so on. */
function overloads(name: string, count: number, definition: FunctionDefinition): Functions {
  return Object.fromEntries(Array.from({ length: count }, (_, at) => [at ? `${name}_${at + 1}` : name, definition]));
}

function roundHalfEven(x: number): number {
  return Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x);
}

const PLAIN = ["acos", "asin", "atan", "ceil", "cos", "exp", "floor", "log", "log10", "sin", "sqrt", "tan"] as const;

export const MATH_FUNCTIONS: Functions = {
  ...Object.fromEntries(PLAIN.map((name) => [name, unary(Math[name])])),
  ...overloads("abs", 4, unary(Math.abs)),
  ...overloads("min", 4, binary(Math.min)),
  ...overloads("max", 4, binary(Math.max)),
  // The optional number of decimal places is QGIS's extension.
  ...overloads(
    "round",
    2,
    typed(["number", "number"], (x, places = 0) => Math.round(x * 10 ** places) / 10 ** places, 1),
  ),
  roundDouble: unary(Math.round),
  rint: unary(roundHalfEven),
  atan2: binary(Math.atan2),
  pow: binary(Math.pow),
  modulo: binary((x, y) => x - y * Math.floor(x / y)),
  IEEEremainder: binary((x, y) => x - y * roundHalfEven(x / y)),
  pi: typed([], () => Math.PI),
  toDegrees: unary((radians) => (radians * 180) / Math.PI),
  toRadians: unary((degrees) => (degrees * Math.PI) / 180),
  double2bool: unary((x) => x === 0),
  int2bbool: unary((x) => x === 0),
  int2ddouble: unary((x) => x),
  parseDouble: unary((x) => x),
  parseInt: unary(Math.trunc),
  parseLong: unary(Math.trunc),
  parseBoolean: typed(["string"], (text) => toBoolean(text) ?? !(/^\s*f?\s*$/i.test(text) || toNumber(text) === 0)),
};
