// Translates comparisons of one column with constants into SQL, with exactly the meaning that core/filter gives them.
// Each function returns undefined if SQL cannot help with the comparison.
import { toBoolean, toExactNumber, toInstant } from "../../filter/coerce.ts";
import { isNumericColumn } from "../../filter/compare.ts";
import type { Comparison, Value } from "../../filter/expression.ts";
import type { Dialect, Field, PatternPiece, Scalar } from "./dialect.ts";
import { joined, junction, raw, sql, type Sql } from "./statement.ts";
import { isStorable } from "./values.ts";

/** SQL that is true for every row that passes a filter. Unless `isExact` is set, it may be true for other rows too. */
export interface Condition {
  readonly sql: Sql;
  readonly isExact: boolean;
}

export type Order = Exclude<Comparison, "=" | "<>">;

/** Oracle accepts no more values than this in one `IN` list. */
const MAX_LIST_LENGTH = 1000;

export function equalToAny(field: Field, constants: readonly Value[], dialect: Dialect): Condition | undefined {
  if (field.type === "datetime") {
    return constants.length === 1 ? approximateTimeTest(field, "=", constants[0], dialect) : undefined;
  }
  const values = constants.map((constant) => scalarFor(field, constant));
  if (!values.every((value) => value !== undefined)) return undefined;
  return columnTest(field, values, dialect, (side) => {
    if (values.length === 1) return sql`${side} = ${dialect.bind(values[0])}`;
    const lists: Sql[] = [];
    for (let at = 0; at < values.length; at += MAX_LIST_LENGTH) {
      lists.push(sql`${side} IN (${joined(values.slice(at, at + MAX_LIST_LENGTH).map(dialect.bind))})`);
    }
    return junction("OR", lists);
  });
}

export function ordered(field: Field, operator: Order, constant: Value, dialect: Dialect): Condition | undefined {
  if (field.type === "datetime") return approximateTimeTest(field, operator, constant, dialect);
  const value = scalarFor(field, constant);
  if (value === undefined || field.type === "bool") return undefined;
  const test = (side: Sql): Sql => sql`${side} ${raw(operator)} ${dialect.bind(value)}`;
  if (typeof value !== "string") return columnTest(field, [value], dialect, test);
  // Filters compare numeric text as numbers, and other text by UTF-16 code units, which differs from code point order
  // from U+D800 on. SQL can do neither.
  const isPlain = toExactNumber(value) === null && !/[\ud800-\uffff]/.test(value);
  return isPlain && field.exact ? { sql: test(field.exact), isExact: true } : undefined;
}

export function matching(field: Field, pattern: string, matchCase: boolean, dialect: Dialect): Condition | undefined {
  if (field.type !== "string" || !field.exact || !isStorable(pattern)) return undefined;
  const pieces = (pattern.match(/\\?./gsu) ?? []).map((token): PatternPiece =>
    token === "%" || token === "_" ? token : { text: token.replace(/^\\(?=.)/s, "") },
  );
  if (matchCase) return { sql: dialect.like(field.exact, pieces), isExact: true };
  return { sql: dialect.like(sql`LOWER(${field.exact})`, pieces.map(caseless)), isExact: false };
}

/**
 * Databases agree only on the case of ASCII letters, so any other character becomes a wildcard. So do i and k, which
 * are also the lower case of İ and of the kelvin sign.
 */
function caseless(piece: PatternPiece): PatternPiece {
  return typeof piece === "string" || /[^ -~]|[ik]/i.test(piece.text) ? "%" : { text: piece.text.toLowerCase() };
}

/** Tests the bare column, so that an index can be used, and the exact expression, which decides. */
function columnTest(
  field: Field,
  values: readonly Scalar[],
  dialect: Dialect,
  test: (side: Sql) => Sql,
): Condition | undefined {
  const { exact, canUseIndex } = field;
  const bare = canUseIndex && values.every(canUseIndex) ? dialect.quote(field.name) : undefined;
  const sides = [bare, String(exact) === String(bare) ? undefined : exact].filter((side) => side !== undefined);
  return sides.length > 0 ? { sql: junction("AND", sides.map(test)), isExact: exact !== undefined } : undefined;
}

/** The test allows a millisecond either way, since filters count in milliseconds and databases more finely. */
function approximateTimeTest(
  field: Field,
  operator: Order | "=",
  constant: Value,
  dialect: Dialect,
): Condition | undefined {
  const instant = toInstant(constant);
  if (instant === null || !field.canUseIndex?.(instant)) return undefined;
  // Every database supports the years from 1000 to 9999.
  if (!(instant > Date.UTC(1000, 0) && instant < Date.UTC(9999, 0))) return undefined;
  const column = dialect.quote(field.name);
  const time = (shift: number): Sql => field.write(new Date(instant + shift).toISOString());
  const from = operator.startsWith("<") ? [] : [sql`${column} >= ${time(-1)}`];
  const to = operator.startsWith(">") ? [] : [sql`${column} <= ${time(1)}`];
  return { sql: junction("AND", [...from, ...to]), isExact: false };
}

/** Converts a constant to the column's type. Returns undefined if a filter would not compare it as that type. */
function scalarFor({ type }: Field, constant: Value): Scalar | undefined {
  if (type === "string") {
    if (typeof constant !== "string" || !isStorable(constant)) return undefined;
    return constant.includes("T") && toInstant(constant) !== null ? undefined : constant;
  }
  if (type === "bool") {
    const truth = toBoolean(constant);
    return truth === null ? undefined : Number(truth);
  }
  const number = isNumericColumn(type) ? toExactNumber(constant) : null;
  if (number === null) return undefined;
  if (typeof number === "bigint") return type === "long" && BigInt.asIntN(64, number) === number ? number : undefined;
  const value = type === "float" ? Math.fround(number) : number;
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : undefined;
}
