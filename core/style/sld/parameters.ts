// Reads the values in a symbolizer as expressions, and warns of those that do not have the expected format.
import { suggestion } from "../../base/suggestion.ts";
import { parseColour } from "../../filter/colour.ts";
import type { Expression } from "../../filter/expression.ts";
import { possibleValues } from "../../filter/inspect.ts";
import type { Pair } from "../model.ts";
import { omitUndefined, type SldElement } from "./element.ts";

/** The format that a value must have. An array lists the allowed keywords. */
export type ValueFormat = "colour" | "number" | "dashes" | "directions" | "text" | readonly string[];

const LISTS: Partial<Record<string, string>> = { dashes: "a list of lengths", directions: "a list such as N, NE, E" };
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)? ?(px|m|ft)?$/i;

/** Reads an element's `CssParameter`s and `SvgParameter`s. A name that is repeated keeps all its values, in order. */
export function readParameters<Name extends string>(
  parent: SldElement,
  formats: Readonly<Record<Name, ValueFormat>>,
): Partial<Record<Name, Expression[]>> {
  const parameters: Partial<Record<Name, Expression[]>> = {};
  for (const parameter of parent.all("CssParameter", "SvgParameter")) {
    const name = (parameter.attribute("name") ?? "").toLowerCase() as Name;
    if (Object.hasOwn(formats, name)) {
      const value = readValue(parameter, formats[name], name);
      if (value) (parameters[name] ??= []).push(value);
    } else {
      const hint = suggestion(name, Object.keys(formats));
      parameter.ignore(`the parameter "${name}" is not supported in <${parent.xml.name}>, and is ignored${hint}`);
    }
  }
  return parameters;
}

export function readNumber(parent: SldElement, name: string): Expression | undefined {
  const child = parent.child(name);
  return child && readValue(child, "number", `<${name}>`);
}

export function readPair(parent: SldElement, name: "AnchorPoint" | "Displacement"): Pair | undefined {
  const pair = parent.child(name);
  return pair && omitUndefined({ x: readNumber(pair, `${name}X`), y: readNumber(pair, `${name}Y`) });
}

function readValue(element: SldElement, format: ValueFormat, name: string): Expression | undefined {
  const expression = element.expression(format === "dashes" ? "collapse" : "trim");
  if (expression) checkFormat(element, expression, format, name);
  return expression;
}

/** Warns of each invalid value that an expression is known to produce. Values from the data are not checked. */
export function checkFormat(element: SldElement, expression: Expression, format: ValueFormat, name: string): void {
  for (const value of possibleValues(expression) ?? []) {
    if (typeof value !== "string" || fits(value.trim(), format)) continue;
    const wanted = typeof format === "string" ? (LISTS[format] ?? `a ${format}`) : format.join(", ");
    element.warn(
      `${name} must be ${typeof format === "string" ? "" : "one of "}${wanted}, not "${value.slice(0, 60)}"`,
    );
  }
}

function fits(text: string, format: ValueFormat): boolean {
  switch (format) {
    case "text":
      return true;
    case "colour":
      return parseColour(text) !== undefined;
    case "number":
      return NUMBER.test(text);
    case "dashes":
      return text === "" || text === "none" || text.split(/[\s,]+/).every((length) => NUMBER.test(length));
    case "directions":
      return text.split(/[\s,]+/).every((word) => /^[NS]?[EW]?$/i.test(word));
    default:
      return format.includes(text.toLowerCase());
  }
}
