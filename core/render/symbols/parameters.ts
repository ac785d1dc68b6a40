import { InputError } from "../../base/errors.ts";
import { parseColour } from "../../filter/colour.ts";
import { compileExpression, NO_FEATURE } from "../../filter/compile.ts";
import type { EvaluationFeature, Expression, Scope, Value } from "../../filter/expression.ts";
import { isConstant, possibleValues } from "../../filter/inspect.ts";
import type { Unit, VendorOptions } from "../../style/model.ts";
import type { Colour } from "../surface/surface.ts";
import type { SymbolContext } from "./context.ts";

/** Anything in a symbolizer that may differ from one feature to the next. */
export interface Varying<T> {
  readonly varies: boolean;
  readonly at: (subject: EvaluationFeature) => T;
}

/** One value of a symbolizer, with its default and its unit applied. */
export interface Parameter<T> extends Varying<T> {
  /** The values that the style lists, where it does. A number may also lie between them, unless `discrete`. */
  readonly values: readonly T[] | undefined;
  /** Whether it only ever takes one of `values`. */
  readonly discrete: boolean;
}

/** How many different looks of one symbolizer are kept. */
const MAX_MEMOISED_VALUES = 1024;
const MAX_PIXEL_LENGTH = 16_384;
/** The width of the world at zoom 24. */
const MAX_GROUND_LENGTH = 2 ** 32;
const METRES_PER_FOOT = 0.3048;
const SUFFIXES: Readonly<Record<string, Unit>> = { px: "pixel", m: "metre", ft: "foot" };

/** `convert` gets `null` for an absent expression, and supplies the default. */
export function parameter<T>(
  expression: Expression | undefined,
  scope: Scope,
  convert: (value: Value) => T,
): Parameter<T> {
  const evaluate = expression && compileExpression(expression, scope);
  if (!evaluate || isConstant(expression)) {
    const value = convert(evaluate ? evaluate(NO_FEATURE) : null);
    return { varies: false, at: () => value, values: [value], discrete: true };
  }
  const listed = possibleValues(expression);
  if (!listed) return { varies: true, at: (subject) => convert(evaluate(subject)), values: undefined, discrete: false };
  const converted = new Map([...listed, null].map((value) => [value, convert(value)]));
  const at = (subject: EvaluationFeature): T => {
    const value = evaluate(subject);
    return converted.get(value) ?? convert(value);
  };
  return { varies: true, at, values: [...converted.values()], discrete: !interpolates(expression) };
}

function interpolates(expression: Expression): boolean {
  if (expression.kind === "arithmetic") return interpolates(expression.left) || interpolates(expression.right);
  if (expression.kind !== "call") return false;
  return expression.name.toLowerCase() === "interpolate" || expression.args.some(interpolates);
}

/** Objects are told apart by their identity. */
type Key = string | number | object | false | undefined;

/** The values built so far, by the first input, then by the second, and so on. */
type Branch<T> = Map<Key, Branch<T> | T>;

/** Builds a value from `inputs`, once for each combination of them. `build` must depend on nothing else. */
export function memoise<T extends object | false>(
  inputs: readonly Varying<Key>[],
  build: (subject: EvaluationFeature) => T,
): Varying<T> {
  const varying = inputs.filter((input) => input.varies);
  if (varying.length === 0) {
    let only: T | undefined;
    return { varies: false, at: (subject) => (only ??= build(subject)) };
  }
  const root: Branch<T> = new Map();
  let count = 0;
  // Maps within maps, since joining the inputs into one key would allocate for every feature.
  const at = (subject: EvaluationFeature): T => {
    if (count === MAX_MEMOISED_VALUES) {
      root.clear();
      count = 0;
    }
    let branch = root;
    for (let i = 0; i < varying.length - 1; i++) {
      const key = varying[i].at(subject);
      let next = branch.get(key) as Branch<T> | undefined;
      if (!next) branch.set(key, (next = new Map()));
      branch = next;
    }
    const key = varying[varying.length - 1].at(subject);
    let value = branch.get(key) as T | undefined;
    if (value === undefined) {
      count++;
      branch.set(key, (value = build(subject)));
    }
    return value;
  };
  return { varies: true, at };
}

export function textOf(value: Value): string {
  return value === null || typeof value === "object" ? "" : String(value).trim();
}

/** The text that all values of an expression begin with, such as `icons/` for `icons/${kind}.svg`. */
export function constantPrefixOf(expression: Expression | undefined): string {
  if (expression?.kind === "literal") return textOf(expression.value);
  return expression?.kind === "call" && /concat/i.test(expression.name) ? constantPrefixOf(expression.args[0]) : "";
}

function numberOf(value: Value): number | undefined {
  const number = typeof value === "number" ? value : Number(textOf(value) || NaN);
  return Number.isFinite(number) ? number : undefined;
}

/** In image pixels. GeoServer's suffixes `px`, `m` and `ft` override the symbolizer's unit. */
export function lengthOf(value: Value, unit: Unit, context: SymbolContext): number | undefined {
  const suffixed = typeof value === "string" ? /^(.*[\d.])\s*(px|m|ft)$/.exec(value.trim()) : null;
  const amount = numberOf(suffixed ? suffixed[1] : value);
  if (amount === undefined) return undefined;
  const measure = suffixed ? SUFFIXES[suffixed[2]] : unit;
  if (measure === "pixel") return amount * context.ratio;
  return amount * context.pixelsPerMetre * (measure === "foot" ? METRES_PER_FOOT : 1);
}

export function textParameter(expression: Expression | undefined, scope: Scope): Parameter<string> {
  return parameter(expression, scope, textOf);
}

export function numberParameter(expression: Expression | undefined, scope: Scope, fallback: number): Parameter<number> {
  return parameter(expression, scope, (value) => numberOf(value) ?? fallback);
}

export function opacityParameter(expression: Expression | undefined, scope: Scope): Parameter<number> {
  return parameter(expression, scope, (value) => Math.min(1, Math.max(0, numberOf(value) ?? 1)));
}

/** In image pixels, with `fallback` in a style's pixels. */
export function lengthParameter(
  expression: Expression | undefined,
  unit: Unit,
  context: SymbolContext,
  fallback: number,
): Parameter<number> {
  return parameter(expression, context.scope, (value) => lengthOf(value, unit, context) ?? fallback * context.ratio);
}

/** A size, width or displacement. One in pixels has a limit, which catches a column that is in some other unit. */
export function limitedLengthOf(value: Value, unit: Unit, context: SymbolContext): number | undefined {
  const pixels = lengthOf(value, unit, context);
  if (pixels === undefined || Math.abs(pixels) <= MAX_PIXEL_LENGTH * context.ratio) return pixels;
  const most = unit === "pixel" && !/(m|ft)$/.test(textOf(value)) ? MAX_PIXEL_LENGTH : MAX_GROUND_LENGTH;
  if (Math.abs(pixels) <= most * context.ratio) return pixels;
  const reason = `a size, width or offset of ${textOf(value)} is over the limit of ${most} pixels`;
  throw new InputError(reason, { fault: "limit" });
}

export function limitedLengthParameter(
  expression: Expression | undefined,
  unit: Unit,
  context: SymbolContext,
  fallback: number,
): Parameter<number> {
  return parameter(
    expression,
    context.scope,
    (value) => limitedLengthOf(value, unit, context) ?? fallback * context.ratio,
  );
}

/** Whether a vendor option is `true`. Its name is in lower case. */
export function isOptionTrue(options: VendorOptions, name: string): boolean {
  return options.get(name)?.trim().toLowerCase() === "true";
}

export const GREY: Colour = { red: 128, green: 128, blue: 128, alpha: 1 };
export const BLACK: Colour = { red: 0, green: 0, blue: 0, alpha: 1 };

export function colourOf(text: string, opacity: number, fallback: Colour): Colour {
  const colour = parseColour(text) ?? fallback;
  return { ...colour, alpha: colour.alpha * opacity };
}
