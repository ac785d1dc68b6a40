// Compiles the values of a symbolizer (sizes, colours, angles and so on), each of which may be an expression. A
// compiled parameter knows whether it depends on the feature and which values it can take. That lets a renderer compute
// constants once, and find its buffer without reading the data.
import { InputError } from "../../base/errors.ts";
import { parseColour } from "../../filter/colour.ts";
import { compileExpression, NO_FEATURE } from "../../filter/compile.ts";
import type { EvaluationFeature, Expression, Scope, Value } from "../../filter/expression.ts";
import { isConstant, possibleValues } from "../../filter/inspect.ts";
import type { Unit, VendorOptions } from "../../style/model.ts";
import type { Colour } from "../surface/surface.ts";
import type { SymbolContext } from "./context.ts";

/** A value that may differ from one feature to the next. */
export interface Varying<T> {
  /** False if `at` returns the same value for every feature. */
  readonly varies: boolean;
  readonly at: (feature: EvaluationFeature) => T;
}

/** One value of a symbolizer, with its default and its unit applied. */
export interface Parameter<T> extends Varying<T> {
  /** The possible values, if the style lists them. Unless `discrete` is true, a number may also lie between them. */
  readonly values: readonly T[] | undefined;
  /** Whether the parameter only ever takes one of `values`. */
  readonly discrete: boolean;
}

/** The cache of one `memoise` call is emptied when it holds this many values. */
const MAX_MEMOISED_VALUES = 1024;
const MAX_PIXEL_LENGTH = 16_384;
/** The width of the world at zoom 24. */
const MAX_GROUND_LENGTH = 2 ** 32;
const METRES_PER_FOOT = 0.3048;
const SUFFIXES: Readonly<Record<string, Unit>> = { px: "pixel", m: "metre", ft: "foot" };

/** Compiles an expression. `convert` receives `null` if the expression is absent, and must return the default. */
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
  if (!listed) return { varies: true, at: (feature) => convert(evaluate(feature)), values: undefined, discrete: false };
  const converted = new Map([...listed, null].map((value) => [value, convert(value)]));
  const at = (feature: EvaluationFeature): T => {
    const value = evaluate(feature);
    return converted.get(value) ?? convert(value);
  };
  return { varies: true, at, values: [...converted.values()], discrete: !interpolates(expression) };
}

function interpolates(expression: Expression): boolean {
  if (expression.kind === "arithmetic") return interpolates(expression.left) || interpolates(expression.right);
  if (expression.kind !== "call") return false;
  return expression.name.toLowerCase() === "interpolate" || expression.args.some(interpolates);
}

/** Objects are compared by identity. */
type Key = string | number | object | false | undefined;

/** A trie of the values built so far, keyed by the first input, then by the second, and so on. */
type Branch<T> = Map<Key, Branch<T> | T>;

/** Calls `build` once for each combination of the inputs' values. `build` must depend only on those inputs. */
export function memoise<T extends object | false>(
  inputs: readonly Varying<Key>[],
  build: (feature: EvaluationFeature) => T,
): Varying<T> {
  const varying = inputs.filter((input) => input.varies);
  if (varying.length === 0) {
    let only: T | undefined;
    return { varies: false, at: (feature) => (only ??= build(feature)) };
  }
  const root: Branch<T> = new Map();
  let count = 0;
  // The maps are nested because joining the inputs into one key would allocate for every feature.
  const at = (feature: EvaluationFeature): T => {
    if (count === MAX_MEMOISED_VALUES) {
      root.clear();
      count = 0;
    }
    let branch = root;
    for (let i = 0; i < varying.length - 1; i++) {
      const key = varying[i].at(feature);
      let next = branch.get(key) as Branch<T> | undefined;
      if (!next) branch.set(key, (next = new Map()));
      branch = next;
    }
    const key = varying[varying.length - 1].at(feature);
    let value = branch.get(key) as T | undefined;
    if (value === undefined) {
      count++;
      branch.set(key, (value = build(feature)));
    }
    return value;
  };
  return { varies: true, at };
}

export function textOf(value: Value): string {
  return value === null || typeof value === "object" ? "" : String(value).trim();
}

/** Returns the text that all values of an expression begin with, such as `icons/` for `icons/${kind}.svg`. */
export function constantPrefixOf(expression: Expression | undefined): string {
  if (expression?.kind === "literal") return textOf(expression.value);
  return expression?.kind === "call" && /concat/i.test(expression.name) ? constantPrefixOf(expression.args[0]) : "";
}

function numberOf(value: Value): number | undefined {
  const number = typeof value === "number" ? value : Number(textOf(value) || NaN);
  return Number.isFinite(number) ? number : undefined;
}

/**
 * Converts a length to image pixels, or returns undefined if it is not a number. GeoServer's suffixes `px`, `m` and
 * `ft` override the symbolizer's unit.
 */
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

/** Compiles a length in image pixels. `fallback` is in style pixels. */
export function lengthParameter(
  expression: Expression | undefined,
  unit: Unit,
  context: SymbolContext,
  fallback: number,
): Parameter<number> {
  return parameter(expression, context.scope, (value) => lengthOf(value, unit, context) ?? fallback * context.ratio);
}

/**
 * Like `lengthOf`, but throws for a size, width or offset that is too large. The limit for lengths in pixels is low, to
 * catch a column that is in some other unit.
 */
export function limitedLengthOf(value: Value, unit: Unit, context: SymbolContext): number | undefined {
  const pixels = lengthOf(value, unit, context);
  if (pixels === undefined || Math.abs(pixels) <= MAX_PIXEL_LENGTH * context.ratio) return pixels;
  const max = unit === "pixel" && !/(m|ft)$/.test(textOf(value)) ? MAX_PIXEL_LENGTH : MAX_GROUND_LENGTH;
  if (Math.abs(pixels) <= max * context.ratio) return pixels;
  const reason = `a size, width or offset of ${textOf(value)} is over the limit of ${max} pixels`;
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

/** Whether a vendor option is `true`. `name` must be in lower case. */
export function isOptionTrue(options: VendorOptions, name: string): boolean {
  return options.get(name)?.trim().toLowerCase() === "true";
}

export const GREY: Colour = { red: 128, green: 128, blue: 128, alpha: 1 };
export const BLACK: Colour = { red: 0, green: 0, blue: 0, alpha: 1 };

export function colourOf(text: string, opacity: number, fallback: Colour): Colour {
  const colour = parseColour(text) ?? fallback;
  return { ...colour, alpha: colour.alpha * opacity };
}
