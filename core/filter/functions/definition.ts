// How a filter function is defined. Most use `typed`, which converts the arguments and propagates null.
import { InputError } from "../../base/errors.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import { toBoolean, toInstant, toNumber, toText } from "../coerce.ts";
import { parseColour, type ParsedColour } from "../colour.ts";
import type { Evaluator, Expression, Scope, Value } from "../expression.ts";

const MAX_TEXT_LENGTH = 1_000_000;

/** Compiles a function's arguments. It is passed in because compile.ts itself imports the functions. */
export interface Compiler {
  readonly scope: Scope;
  value(expression: Expression): Evaluator;
  geometry(expression: Expression): Evaluator<Geometry | null>;
  /** Returns the value of an expression that is the same for all features, and otherwise undefined. */
  constant(expression: Expression): Value | undefined;
}

export interface FunctionDefinition {
  /** The least and the greatest number of arguments. */
  readonly arity: readonly [number, number];
  compile(args: readonly Expression[], compiler: Compiler): Evaluator;
}

export type Functions = Readonly<Record<string, FunctionDefinition>>;

interface Types {
  number: number;
  /** A number, or text such as `20%`. */
  fraction: number;
  text: string;
  boolean: boolean;
  instant: number;
  colour: ParsedColour;
  geometry: Geometry;
  /** Any value, including null. */
  value: Value;
  /** Like `text`, but null becomes the empty string. */
  string: string;
}

const CONVERTERS = {
  number: toNumber,
  fraction: (value: Value): number | null => {
    const percent = typeof value === "string" && value.endsWith("%") ? toNumber(value.slice(0, -1)) : null;
    return percent === null ? toNumber(value) : percent / 100;
  },
  text: toText,
  boolean: toBoolean,
  instant: toInstant,
  colour: (value: Value): ParsedColour | null => parseColour(toText(value) ?? "") ?? null,
  value: (value: Value): Value => value,
  string: (value: Value): string => toText(value) ?? "",
};

/**
 * Defines a function with typed arguments. It returns null if an argument is null or cannot be converted, or if the
 * result is NaN. Arguments after the first `required` are optional, so `body` must have defaults for them.
 */
export function typed<const Signature extends readonly (keyof Types)[]>(
  signature: Signature,
  body: (...args: { -readonly [Place in keyof Signature]: Types[Signature[Place]] }) => Value | undefined,
  required: number = signature.length,
): FunctionDefinition {
  const call = body as (...args: unknown[]) => Value | undefined;
  return {
    arity: [required, signature.length],
    compile(args, compiler) {
      const readers = args.map((arg, position) => readerOf(arg, signature[position], compiler));
      const values: unknown[] = readers.map(() => null);
      return (feature) => {
        for (let position = 0; position < readers.length; position++) {
          values[position] = readers[position](feature);
          if (values[position] === null && signature[position] !== "value") return null;
        }
        const result = call(...values);
        if (typeof result === "string") checkedLength(result.length);
        return Number.isNaN(result) ? null : (result ?? null);
      };
    },
  };
}

/** Validates a constant argument, such as a pattern, at compile time, so that an error has the call's line number. */
export function validating(
  position: number,
  validate: (text: string) => unknown,
  definition: FunctionDefinition,
): FunctionDefinition {
  return {
    arity: definition.arity,
    compile(args, compiler) {
      const text = position < args.length ? toText(compiler.constant(args[position]) ?? null) : null;
      if (text !== null) validate(text);
      return definition.compile(args, compiler);
    },
  };
}

/** Enforces the limit on the length of a result, since nested calls can double a text at each level. */
export function checkedLength(length: number): number {
  if (length <= MAX_TEXT_LENGTH) return length;
  throw new InputError(`a function returns a text of more than ${MAX_TEXT_LENGTH} characters`, { fault: "limit" });
}

function readerOf(arg: Expression, type: keyof Types, compiler: Compiler): Evaluator<unknown> {
  if (type === "geometry") return compiler.geometry(arg);
  const convert = CONVERTERS[type];
  if (arg.kind === "literal") {
    const converted = convert(arg.value);
    return () => converted;
  }
  const evaluate = compiler.value(arg);
  return (feature) => convert(evaluate(feature));
}

export function everyOther<T>(items: readonly T[], first: number): T[] {
  return items.filter((_, index) => index % 2 === first);
}
