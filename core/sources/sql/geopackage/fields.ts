import type { ColumnType, Value } from "../../../filter/expression.ts";
import type { Field } from "../dialect.ts";
import { parameter, quoted, sql, type Sql } from "../statement.ts";
import { timestampOf } from "../values.ts";

/** GeoPackage's types, and then SQLite's rules for any other name. */
const TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^BOOL/i, "bool"],
  [/^(TINYINT|SMALLINT)$/i, "short"],
  [/^MEDIUMINT$/i, "int"],
  [/^FLOAT$/i, "float"],
  [/^(DATE|DATETIME|TIMESTAMP)$/i, "datetime"],
  [/^JSON$/i, "json"],
  [/INT/i, "long"],
  [/CHAR|CLOB|TEXT/i, "string"],
  [/BLOB/i, "binary"],
  [/REAL|FLOA|DOUB|NUMERIC|DECIMAL/i, "double"],
];

/** Undefined where only the values can tell, as for an expression in a view. */
export function typeDeclared(declaration: string): ColumnType | undefined {
  return TYPES.find(([name]) => name.test(declaration))?.[1];
}

/** By the storage classes that occur in a column. */
export function typeHolding(classes: string): ColumnType {
  if (classes.includes("blob")) return "binary";
  if (classes.includes("text")) return "string";
  return classes.includes("real") ? "double" : classes.includes("integer") ? "long" : "string";
}

/** SQLite keeps any value in any column. Text among numbers is read as null. */
export function fieldOf(name: string, type: ColumnType, declaration: string, isRowId: boolean): Field {
  const column = quoted(name);
  const write = (value: Value): Sql => parameter(value);
  const exactly = (value: Sql): Field => ({ name, type, read: value, exact: value, sortKey: value, write });
  const number = (value: Sql): Sql => sql`CASE WHEN typeof(${column}) IN ('integer', 'real') THEN ${value} END`;
  const text = sql`CAST(${column} AS TEXT)`;
  if (isRowId) return { ...exactly(column), canUseIndex: () => true, filled: "by default" };
  switch (type) {
    case "string": {
      const canUseIndex = (): boolean => typeDeclared(declaration) === "string";
      return { ...exactly(sql`(${text} COLLATE BINARY)`), canUseIndex };
    }
    case "bool":
      return exactly(number(sql`${column} <> 0`));
    case "double":
      return exactly(number(sql`CAST(${column} AS REAL)`));
    case "float":
      // It is stored with 64 bits, and read with 32.
      return { name, type, read: number(column), write };
    case "binary":
      return { name, type, read: sql`CAST(${column} AS BLOB)`, write };
    case "json":
      return { name, type, read: text, write };
    case "datetime":
      return { name, type, read: text, write: (time) => parameter(storedTime(time, /^DATE$/i.test(declaration))) };
    default:
      return exactly(number(sql`CAST(${column} AS INTEGER)`));
  }
}

/** In the only forms that the standard allows. */
export function storedTime(time: Value, isDate: boolean): string {
  const utc = timestampOf(time).replace(" ", "T");
  return isDate ? utc.slice(0, 10) : `${utc.slice(0, 23)}Z`;
}
