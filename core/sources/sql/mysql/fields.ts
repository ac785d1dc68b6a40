// Maps the column types of MariaDB and MySQL to attributes, and binds values for them.
import type { ColumnType, Value } from "../../../filter/expression.ts";
import type { Field, Scalar } from "../dialect.ts";
import type { ResultColumn } from "../session.ts";
import { parameter, quoted, raw, sql, type Sql } from "../statement.ts";
import { timestampOf } from "../values.ts";

const NUMBERS: Readonly<Record<string, ColumnType>> = {
  tinyint: "byte",
  "tinyint unsigned": "ubyte",
  smallint: "short",
  "smallint unsigned": "ushort",
  int: "int",
  "int unsigned": "uint",
  bigint: "long",
  "bigint unsigned": "ulong",
  float: "float",
  double: "double",
};

/** The server sorts text by its first 1,024 bytes only, and a character takes up to four bytes. */
const MAX_SORTED_CHARACTERS = 255;

export function quote(name: string): Sql {
  return quoted(name, "`");
}

/** The driver sends every number as a double, and a `bigint` as text. */
export function bind(value: Scalar): Sql {
  if (typeof value === "bigint") return sql`CAST(${parameter(String(value))} AS DECIMAL(20))`;
  return Number.isSafeInteger(value) ? sql`CAST(${parameter(value)} AS SIGNED)` : parameter(value);
}

/** `isUnicode` marks a text column in utf8mb4. Any other column fails when compared with a character it lacks. */
export function fieldOf(
  { name, type, size = 0, scale }: ResultColumn,
  { isMariaDb, isUnicode }: { isMariaDb: boolean; isUnicode: boolean },
): Field {
  const column = quote(name);
  const write = (value: Value): Sql =>
    value instanceof Uint8Array ? parameter(Buffer.from(value)) : bind(value as Scalar);
  const exactly = (as: ColumnType, value: Sql): Field => ({
    name,
    type: as,
    read: value,
    exact: value,
    sortKey: value,
    write,
  });
  const number = (as: ColumnType, value: Sql): Field => ({ ...exactly(as, value), canUseIndex: () => true });
  const text = sql`CONVERT(${column} USING utf8mb4)`;
  if ((type === "tinyint" || type === "bit") && size === 1) return exactly("bool", sql`(${column} <> 0)`);
  if (Object.hasOwn(NUMBERS, type)) return number(NUMBERS[type], column);
  switch (type) {
    case "decimal":
      // The size includes the sign, so 19 means 18 digits.
      if (scale === 0 && size <= 19) return number("long", sql`CAST(${column} AS SIGNED)`);
      return number("double", sql`CAST(${column} AS DOUBLE)`);
    case "bit":
      return exactly("ulong", sql`CAST(${column} AS UNSIGNED)`);
    case "blob":
      return { name, type: "binary", read: column, write };
    case "json":
      return { name, type: "json", read: sql`CAST(${column} AS CHAR)`, write };
    case "date":
    case "datetime":
    case "timestamp":
      return timeField(name, type);
    default: {
      const exact = sql`(${text} COLLATE ${raw(isMariaDb ? "utf8mb4_nopad_bin" : "utf8mb4_0900_bin")})`;
      const sortKey = size <= MAX_SORTED_CHARACTERS ? exact : undefined;
      return { name, type: "string", read: text, exact, sortKey, canUseIndex: () => isUnicode, write };
    }
  }
}

/** The zero date is read as null. A timestamp comes in the session's time zone, which is UTC. */
function timeField(name: string, type: string): Field {
  const column = quote(name);
  const text = type === "timestamp" ? sql`CONCAT(${column}, 'Z')` : sql`CAST(${column} AS CHAR)`;
  return {
    name,
    type: "datetime",
    read: sql`CASE WHEN YEAR(${column}) > 0 THEN ${text} END`,
    canUseIndex: () => true,
    write: (time) =>
      sql`CAST(${parameter(timestampOf(time).slice(0, type === "date" ? 10 : undefined))} AS ${raw(type === "date" ? "DATE" : "DATETIME(6)")})`,
  };
}
