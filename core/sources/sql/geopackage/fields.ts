// Maps the column types of GeoPackage and SQLite to attributes.
import type { ColumnType, Value } from "../../../filter/expression.ts";
import type { Field } from "../dialect.ts";
import { parameter, quoted, sql, type Sql } from "../statement.ts";
import { timestampOf } from "../values.ts";

/** GeoPackage's own types come first, followed by SQLite's rules of type affinity for any other name. */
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

/** Returns undefined if only the values can tell the type, as for an expression in a view. */
export function typeDeclared(declaration: string): ColumnType | undefined {
  return TYPES.find(([name]) => name.test(declaration))?.[1];
}

/** Chooses a type from the names of the SQLite storage classes that occur in a column. */
export function typeHolding(classes: string): ColumnType {
  if (classes.includes("blob")) return "binary";
  if (classes.includes("text")) return "string";
  return classes.includes("real") ? "double" : classes.includes("integer") ? "long" : "string";
}

/** SQLite allows any value in any column. Text in a numeric column is read as null. */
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
      // A FLOAT is stored with 64 bits but read with 32, so SQLite cannot compare it exactly as a filter does.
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

/** Formats a date or a time in the only form that the GeoPackage standard allows. */
export function storedTime(time: Value, isDate: boolean): string {
  const utc = timestampOf(time).replace(" ", "T");
  return isDate ? utc.slice(0, 10) : `${utc.slice(0, 23)}Z`;
}
