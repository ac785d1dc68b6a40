// Maps PostgreSQL's column types to attributes, and binds values for PostgreSQL.
import { parseExactJson } from "../../../base/exact-json.ts";
import type { ColumnType, Value } from "../../../filter/expression.ts";
import type { Field, Scalar } from "../dialect.ts";
import { parameter, quoted, raw, sql, type Sql } from "../statement.ts";
import { timestampOf } from "../values.ts";

export interface Traits {
  /** The name of the type in pg_type. */
  readonly type: string;
  /** The type with its modifiers, such as `numeric(9,0)`. */
  readonly declaration: string;
  readonly isArray: boolean;
  /** Whether the database's encoding is UTF-8, whose byte order is the order of code points. */
  readonly isUnicode: boolean;
}

const INTEGERS: Readonly<Record<string, ColumnType>> = { int2: "short", int4: "int", int8: "long" };
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** Text is bound without a type, so that it takes the type of whatever it is compared with. */
export function bind(value: Scalar): Sql {
  if (typeof value === "string") return parameter(value);
  if (typeof value === "boolean") return sql`${parameter(value)}::boolean`;
  const type = typeof value === "bigint" || Number.isSafeInteger(value) ? "int8" : "float8";
  return sql`${parameter(String(value))}::${raw(type)}`;
}

export function fieldOf(name: string, traits: Traits): Field {
  const column = quoted(name);
  const { type, declaration, isArray, isUnicode } = traits;
  const base = { name, write: (value: Value) => parameter(typeof value === "bigint" ? String(value) : value) };
  const exactly = (as: ColumnType, value: Sql, canUseIndex?: Field["canUseIndex"]): Field => ({
    ...base,
    type: as,
    read: value,
    exact: value,
    sortKey: value,
    canUseIndex,
  });
  if (isArray) {
    const write = (json: Value): Sql => parameter(parseExactJson(String(json)));
    return { name, type: "json", read: sql`to_json(${column})`, write };
  }
  if (Object.hasOwn(INTEGERS, type)) return exactly(INTEGERS[type], column, () => true);
  // PostgreSQL treats NaN as the greatest number, whereas filters treat it like null.
  const number = sql`NULLIF(${column}, 'NaN')`;
  switch (type) {
    case "float4":
    case "float8":
      return exactly(type === "float4" ? "float" : "double", number, () => true);
    case "numeric": {
      const isWhole = Number(/\((\d+),0\)/.exec(declaration)?.[1]) <= 18;
      return exactly(isWhole ? "long" : "double", sql`${number}::${raw(isWhole ? "int8" : "float8")}`, () => true);
    }
    case "bool":
      return exactly("bool", sql`${column}::int`);
    case "json":
    case "jsonb":
      return { ...base, type: "json", read: column };
    case "bytea":
      return { ...base, type: "binary", read: column };
    case "date":
    case "timestamp":
    case "timestamptz":
      return timeField(name, type);
    default: {
      if (!isUnicode) return { ...base, type: "string", read: sql`${column}::text` };
      const isText = ["text", "varchar", "bpchar", "citext"].includes(type);
      const canUseIndex = (value: Scalar): boolean => isText || (type === "uuid" && UUID.test(String(value)));
      return exactly("string", sql`(${column}::text COLLATE "C")`, canUseIndex);
    }
  }
}

/** Times are read through `to_json`, whose format does not depend on the session's settings. */
function timeField(name: string, type: string): Field {
  const column = quoted(name);
  const hasZone = type === "timestamptz";
  const utc = hasZone ? sql`${column} AT TIME ZONE 'UTC'` : sql`${column}::${raw(type)}`;
  const text = sql`(to_json(${utc}) #>> '{}')${hasZone ? sql` || 'Z'` : []}`;
  return {
    name,
    type: "datetime",
    read: sql`CASE WHEN isfinite(${column}) THEN ${text} END`,
    sortKey: sql`CASE WHEN isfinite(${column}) THEN date_trunc('milliseconds', (${utc})::timestamp) END`,
    canUseIndex: () => true,
    write: (time) => sql`${parameter(timestampOf(time) + (hasZone ? "+00" : ""))}::${raw(type)}`,
  };
}
