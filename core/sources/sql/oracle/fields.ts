// Maps Oracle's column types to attributes, and binds values for Oracle.
import type { ColumnType, Value } from "../../../filter/expression.ts";
import type { Field, Scalar } from "../dialect.ts";
import type { ResultColumn } from "../session.ts";
import { parameter, quoted, raw, sql, type Sql } from "../statement.ts";
import { timestampOf } from "../values.ts";

const TIME = raw("'YYYY-MM-DD HH24:MI:SS.FF6'");

export function bind(value: Scalar): Sql {
  if (typeof value === "bigint") return sql`TO_NUMBER(${parameter(String(value))})`;
  return parameter(typeof value === "boolean" ? Number(value) : value);
}

export function bindTime(timestamp: string): Sql {
  return sql`TO_TIMESTAMP(${parameter(timestamp)}, ${TIME})`;
}

/** Returns undefined for a type that has no text form. Text follows a collation, so it has no `exact` form. */
export function fieldOf({ name, type, size = 0, scale }: ResultColumn): Field | undefined {
  const column = quoted(name);
  const write = (value: Value): Sql =>
    value instanceof Uint8Array ? parameter(Buffer.from(value)) : bind(value as Scalar);
  const plain = (as: ColumnType, read: Sql = column): Field => ({ name, type: as, read, write });
  const number = (as: ColumnType, value: Sql): Field => ({
    ...plain(as, value),
    exact: value,
    sortKey: value,
    canUseIndex: () => true,
  });
  if (type === "NUMBER" && scale === 0 && size > 0) return number(size <= 9 ? "int" : "long", column);
  if (type === "NUMBER" || type === "FLOAT") return number("double", sql`TO_BINARY_DOUBLE(${column})`);
  if (type === "BINARY_DOUBLE") return number("double", sql`NANVL(${column}, NULL)`);
  if (type === "BINARY_FLOAT") return plain("float", sql`NANVL(${column}, NULL)`);
  if (type === "BOOLEAN") return plain("bool");
  if (/^N?(VAR)?CHAR2?$/.test(type))
    return { ...plain("string"), canUseIndex: (text) => Buffer.byteLength(String(text)) <= 2000 };
  if (/^N?CLOB$/.test(type)) return plain("string");
  if (type === "RAW" || type === "BLOB") return plain("binary");
  if (type === "JSON") return plain("json", sql`JSON_SERIALIZE(${column} RETURNING CLOB)`);
  if (type === "DATE" || type.startsWith("TIMESTAMP")) return timeField(name, type);
  return /^(INTERVAL|U?ROWID)/.test(type) ? plain("string", sql`TO_CHAR(${column})`) : undefined;
}

function timeField(name: string, type: string): Field {
  const column = quoted(name);
  const hasZone = type.endsWith("ZONE");
  const read = hasZone
    ? sql`NULLIF(TO_CHAR(SYS_EXTRACT_UTC(${column}), ${TIME}) || 'Z', 'Z')`
    : sql`TO_CHAR(CAST(${column} AS TIMESTAMP), ${TIME})`;
  function write(time: Value): Sql {
    const local = bindTime(timestampOf(time));
    return hasZone ? sql`FROM_TZ(${local}, '+00:00')` : local;
  }
  return { name, type: "datetime", read, canUseIndex: () => true, write };
}
