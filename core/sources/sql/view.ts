// SQL views: a user's own query as the source of a layer, with typed `:name` parameters that are always bound as
// values.
import * as v from "valibot";
import { InputError } from "../../base/errors.ts";
import { suggestion } from "../../base/suggestion.ts";
import { toBoolean, toExactNumber, toInstant } from "../../filter/coerce.ts";
import type { Scope } from "../../filter/expression.ts";
import type { Dialect, Scalar } from "./dialect.ts";
import { raw, sql, type Sql } from "./statement.ts";
import { isStorable, timestampOf } from "./values.ts";

/** The alias of the user's query within our statements. */
export const VIEW: Sql = raw("tilepress_view");

const TYPES = ["integer", "number", "text", "boolean", "datetime"] as const;

export interface ViewParameter {
  readonly type: (typeof TYPES)[number];
  readonly value: Scalar;
}

export const VIEW_PARAMETERS: v.GenericSchema<Record<string, ViewParameter>> = v.record(
  v.string(),
  v.strictObject({ type: v.picklist(TYPES), value: v.union([v.string(), v.number(), v.bigint(), v.boolean()]) }),
);

/**
 * Matches strings, quoted names, comments and casts, in which a colon is no parameter, and then `:name`, `;` and
 * brackets.
 */
const TOKENS =
  /\b[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|`[^`]*`|\$(\w*)\$.*?\$\1\$|--[^\n]*|\/\*.*?\*\/|::|:[a-zA-Z_]\w*|[;()]/gs;

/**
 * Checks a user's query, and returns a function that builds the SQL to follow `FROM`. Each `:name` in the query is
 * bound to the variable of that name in `env`, or else to the parameter's default value.
 */
export function viewOf(
  query: string,
  parameters: Readonly<Record<string, ViewParameter>>,
  dialect: Dialect,
): (env?: Scope["env"]) => Sql {
  const pieces = piecesOf(query.replace(/[\s;]+$/, ""));
  const names = Object.keys(parameters);
  const unknown = pieces.find((name, at) => at % 2 === 1 && !names.includes(name));
  if (unknown) throw new InputError(`the query has :${unknown}, which "parameters" lacks${suggestion(unknown, names)}`);
  return (env = {}) => {
    const variables = new Map(Object.entries(env).map(([name, value]) => [name.toLowerCase(), value]));
    const body = pieces.flatMap((piece, at) => {
      if (at % 2 === 0) return raw(piece);
      const { type, value } = parameters[piece];
      const typed = converted(piece, { type, value: variables.get(piece.toLowerCase()) ?? value });
      if (type === "datetime") return dialect.bindTime(String(typed));
      return type === "number" ? dialect.bindDouble(Number(typed)) : dialect.bind(typed);
    });
    // The line break ends any comment at the end of the query.
    return sql`(${body}${raw("\n")}) ${VIEW}`;
  };
}

/** Splits the query into SQL text at the even indices, and the names of parameters at the odd indices. */
function piecesOf(query: string): string[] {
  const pieces: string[] = [];
  let [from, depth] = [0, 0];
  for (const { 0: token, index } of query.matchAll(TOKENS)) {
    if (token === ";") throw new InputError("the query must be one statement, with no semicolon in it");
    depth += Number(token === "(") - Number(token === ")");
    if (depth < 0) break;
    if (!/^:\w/.test(token)) continue;
    pieces.push(query.slice(from, index), token.slice(1));
    from = index + token.length;
  }
  if (depth !== 0) throw new InputError("the brackets of the query do not match");
  return [...pieces, query.slice(from)];
}

function converted(name: string, { type, value }: ViewParameter): Scalar {
  const typed = convert({ type, value });
  if (typed !== null) return typed;
  throw new InputError(`the parameter "${name}" is of the type ${type}, which "${String(value).slice(0, 60)}" is not`);
}

function convert({ type, value }: ViewParameter): Scalar | null {
  if (type === "text") return isStorable(String(value)) ? String(value) : null;
  if (type === "boolean") return toBoolean(value);
  if (type === "datetime") return typeof value === "string" && toInstant(value) !== null ? timestampOf(value) : null;
  const number = typeof value === "boolean" ? null : toExactNumber(value);
  if (number === null || !Number.isFinite(Number(number))) return null;
  if (type === "number") return Number(number);
  const fits = typeof number === "bigint" ? BigInt.asIntN(64, number) === number : Number.isSafeInteger(number);
  return fits ? number : null;
}
