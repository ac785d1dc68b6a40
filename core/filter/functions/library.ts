// The table of all filter functions. Names match in upper or lower case.
import { InputError } from "../../base/errors.ts";
import { suggestion } from "../../base/suggestion.ts";
import { CLASSIFY_FUNCTIONS } from "./classify.ts";
import { COLOUR_FUNCTIONS } from "./colour.ts";
import type { FunctionDefinition, Functions } from "./definition.ts";
import { FORMAT_FUNCTIONS } from "./format.ts";
import { GEOMETRY_FUNCTIONS } from "./geometry.ts";
import { LOGIC_FUNCTIONS } from "./logic.ts";
import { MATH_FUNCTIONS } from "./math.ts";
import { QGIS_FUNCTIONS } from "./qgis.ts";
import { TEXT_FUNCTIONS } from "./text.ts";

export const FUNCTIONS: Functions = {
  ...CLASSIFY_FUNCTIONS,
  ...LOGIC_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...MATH_FUNCTIONS,
  ...FORMAT_FUNCTIONS,
  ...COLOUR_FUNCTIONS,
  ...GEOMETRY_FUNCTIONS,
  ...QGIS_FUNCTIONS,
};

const BY_LOWER_CASE = new Map(Object.entries(FUNCTIONS).map(([name, definition]) => [name.toLowerCase(), definition]));

export function isFunction(name: string): boolean {
  return BY_LOWER_CASE.has(name.toLowerCase());
}

/** Returns the function with this name. Throws an `InputError` if it is unknown or does not take `count` arguments. */
export function requireFunction(name: string, count: number, line?: number): FunctionDefinition {
  const definition = BY_LOWER_CASE.get(name.toLowerCase());
  if (!definition)
    throw new InputError(`unknown function "${name}"${suggestion(name, Object.keys(FUNCTIONS))}`, { line });
  const [min, max] = definition.arity;
  if (count >= min && count <= max) return definition;
  const range = max === Infinity ? `at least ${min}` : [...new Set([min, max])].join(" to ");
  throw new InputError(`${name} takes ${range} argument${max === 1 ? "" : "s"}, not ${count}`, { line });
}
