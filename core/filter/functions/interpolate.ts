// SE's `Interpolate` function: linear, cosine or cubic interpolation of numbers or colours between stops.
import { InputError } from "../../base/errors.ts";
import { toNumber, toText } from "../coerce.ts";
import { formatColour, parseColour } from "../colour.ts";
import type { Evaluator, Expression, Value } from "../expression.ts";
import { splitInterpolation } from "../inspect.ts";
import { everyOther, type Compiler } from "./definition.ts";

export function interpolate(args: readonly Expression[], compiler: Compiler): Evaluator {
  const { stops, keywords } = splitInterpolation(args);
  if (stops.length === 0 || stops.length % 2 === 1) throw new InputError("Interpolate needs a value for each stop");
  const lookup = compiler.value(args[0]);
  const inputs = everyOther(stops, 0).map((stop) => decoded(stop, compiler, toNumber));
  const isColour = keywords.includes("color") || parseColour(String(compiler.constant(stops[1]))) !== undefined;
  const outputs = everyOther(stops, 1).map((stop) => decoded(stop, compiler, isColour ? toChannels : toChannel));
  const last = inputs.length - 1;

  return (feature) => {
    const x = toNumber(lookup(feature));
    if (x === null) return null;
    const input = (stop: number): number => inputs[stop](feature) ?? NaN;
    let after = 0;
    while (after < last && input(after) <= x) after++;
    const before = Math.max(0, after - 1);
    const span = input(after) - input(before);
    const fraction = span === 0 ? Number(x >= input(after)) : Math.max(0, Math.min(1, (x - input(before)) / span));

    const channel = (index: number): number => {
      const output = (stop: number): number => outputs[stop](feature)?.[index] ?? NaN;
      const [from, to] = [output(before), output(after)];
      if (keywords.includes("cosine")) return from + ((to - from) * (1 - Math.cos(fraction * Math.PI))) / 2;
      if (!keywords.includes("cubic") || span === 0) return from + (to - from) * fraction;
      const slope = (stop: number): number => {
        const [left, right] = [Math.max(0, stop - 1), Math.min(last, stop + 1)];
        return ((output(right) - output(left)) / (input(right) - input(left))) * span;
      };
      return hermite(from, to, slope(before), slope(after), fraction);
    };
    const first = channel(0);
    if (Number.isNaN(first)) return null;
    return isColour ? formatColour({ red: first, green: channel(1), blue: channel(2), alpha: channel(3) }) : first;
  };
}

/** A cubic Hermite curve, clamped between its two stops because a symbol's buffer is computed from the stops alone. */
function hermite(from: number, to: number, startSlope: number, endSlope: number, t: number): number {
  const value = from + (to - from) * t * t * (3 - 2 * t) + t * (1 - t) * (startSlope * (1 - t) - endSlope * t);
  return Math.max(Math.min(from, to), Math.min(Math.max(from, to), value));
}

function decoded<T>(stop: Expression, compiler: Compiler, decode: (value: Value) => T | null): Evaluator<T | null> {
  const constant = compiler.constant(stop);
  if (constant === undefined) {
    const evaluate = compiler.value(stop);
    return (feature) => decode(evaluate(feature));
  }
  const value = decode(constant);
  if (value === null) throw new InputError(`Interpolate cannot use "${toText(constant)}" as a stop`);
  return () => value;
}

function toChannel(value: Value): number[] | null {
  const number = toNumber(value);
  return number === null ? null : [number];
}

function toChannels(value: Value): number[] | null {
  const colour = parseColour(toText(value) ?? "");
  return colour ? [colour.red, colour.green, colour.blue, colour.alpha] : null;
}
