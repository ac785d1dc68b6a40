// Maps Db2's column types to attributes, and binds values for Db2.
import type { ColumnType, Value } from "../../../filter/expression.ts";
import type { Field, Scalar } from "../dialect.ts";
import type { ResultColumn } from "../session.ts";
import { parameter, quoted, raw, sql, type Sql } from "../statement.ts";
import { timestampOf } from "../values.ts";

const INTEGERS: Readonly<Record<string, ColumnType>> = { SMALLINT: "short", INTEGER: "int", BIGINT: "long" };
const VARCHAR_BYTES = 32_672;

/** Db2 needs a type for each parameter. Numbers are sent as text, so that the driver keeps all their digits. */
export function bind(value: Scalar): Sql {
  if (typeof value === "string") {
    const bytes = Buffer.byteLength(value);
    if (bytes > VARCHAR_BYTES) return sql`CAST(${parameter({ DataType: "CLOB", Data: value })} AS CLOB(2G))`;
    return sql`CAST(${parameter(value)} AS VARCHAR(${raw(Math.max(bytes, 1))}))`;
  }
  const number = typeof value === "boolean" ? Number(value) : value;
  const type = typeof number === "bigint" || Number.isSafeInteger(number) ? "BIGINT" : "DOUBLE";
  return sql`CAST(CAST(${parameter(String(number))} AS VARCHAR(32)) AS ${raw(type)})`;
}

export function blob(bytes: Uint8Array): Sql {
  return sql`CAST(${parameter({ DataType: "BLOB", Data: Buffer.from(bytes) })} AS BLOB(2G))`;
}

/** Returns undefined for a type that has no text form. Text has no `exact` form, since Db2 pads it to compare it. */
export function fieldOf({ name, type, size = 0, scale }: ResultColumn): Field | undefined {
  const column = quoted(name);
  const write = (value: Value): Sql => (value instanceof Uint8Array ? blob(value) : bind(value as Scalar));
  const plain = (as: ColumnType, read: Sql = column): Field => ({ name, type: as, read, write });
  const number = (as: ColumnType, value: Sql): Field => ({
    ...plain(as, value),
    exact: value,
    sortKey: value,
    canUseIndex: () => true,
  });
  // Integers are read as BIGINT, since the sum of INTEGER values is an INTEGER and may overflow.
  if (Object.hasOwn(INTEGERS, type)) return number(INTEGERS[type], sql`BIGINT(${column})`);
  if (type === "DECIMAL" && scale === 0 && size <= 18) return number("long", sql`BIGINT(${column})`);
  if (type === "DECIMAL" || type === "DOUBLE") return number("double", sql`DOUBLE(${column})`);
  if (type === "DECFLOAT") return plain("double", sql`DOUBLE(${column})`);
  if (type === "REAL") return plain("float", sql`DOUBLE(${column})`);
  if (type === "BOOLEAN") return plain("bool", sql`INTEGER(${column})`);
  if (/BLOB|BINARY|BIT DATA/.test(type)) return plain("binary");
  if (/CLOB|^LONG /.test(type)) return plain("string");
  if (/CHAR|GRAPHIC/.test(type)) return { ...plain("string"), canUseIndex: (text) => String(text).length <= 4000 };
  if (type === "TIME") return plain("string", sql`CHAR(${column}, JIS)`);
  if (type === "XML") return plain("string", sql`XMLSERIALIZE(${column} AS CLOB(2G))`);
  if (type !== "DATE" && type !== "TIMESTAMP") return undefined;
  const isDate = type === "DATE";
  return {
    ...plain(
      "datetime",
      isDate ? sql`CHAR(${column}, ISO)` : sql`VARCHAR_FORMAT(${column}, 'YYYY-MM-DD HH24:MI:SS.FF6')`,
    ),
    canUseIndex: () => true,
    write: (time) => sql`${raw(type)}(${bind(timestampOf(time).slice(0, isDate ? 10 : undefined))})`,
  };
}
