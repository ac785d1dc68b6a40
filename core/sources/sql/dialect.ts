// The interfaces that each kind of database implements: its SQL dialect, and how it reads, tests and writes the
// attribute and geometry columns of a table. standard.ts has the parts that most dialects share.
import type { Column, Value } from "../../filter/expression.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { Geometry, GeometryType } from "../../geometry/geometry.ts";
// oxlint-disable-next-line import/no-cycle -- Only types are imported: see session.ts.
import type { Session, Tuple } from "./session.ts";
import type { Sql } from "./statement.ts";

export interface Dialect {
  /** Lists the tables and views that have a geometry column. */
  tables(session: Session): Promise<TableName[]>;
  /** Reads the columns and keys. `from` is the SQL that follows `FROM`. `table` is undefined for a SQL view. */
  describe(session: Session, from: Sql, table: TableName | undefined): Promise<TableLayout>;
  /** Resolves to the codes or definitions of an SRID's CRS, best first. */
  crs(session: Session, srid: number): Promise<string[]>;
  quote(name: string): Sql;
  bind(value: Scalar): Sql;
  /** Binds a number as a double, even a whole number, which `bind` would bind as an integer. */
  bindDouble(value: number): Sql;
  /** Binds a time in UTC, in the form that `timestampOf` returns. */
  bindTime(timestamp: string): Sql;
  like(text: Sql, pattern: readonly PatternPiece[]): Sql;
  /** Returns an `ORDER BY` term that puts nulls last. */
  order(key: Sql, descending: boolean): Sql;
  /** `limit` may be `Infinity`. */
  page(offset: number, limit: number): Sql;
  /** The `ORDER BY` clause for `ROW_NUMBER` when any order will do. It is set only if the database demands one. */
  readonly anyOrder?: Sql;
  /** Updates the database's metadata about a table that was edited. */
  beforeCommit?(session: Session, table: TableName, geometry: GeometryField): Promise<void>;
}

export type Scalar = string | number | bigint | boolean;
export type PatternPiece = "%" | "_" | { readonly text: string };

export interface TableName {
  readonly schema?: string | undefined;
  readonly name: string;
  /** Whether the name refers to this table without its schema. */
  readonly isVisible: boolean;
}

export interface TableLayout {
  readonly fields: readonly Field[];
  readonly geometries: readonly GeometryField[];
  readonly primaryKey: readonly string[];
  /** A pseudo-column that keeps the rows of a table without a key in a stable order. */
  readonly rowId?: Sql | undefined;
  /** The reason why the database cannot edit the table, if there is a reason. */
  readonly readOnly?: string | undefined;
}

/** An attribute column. If it lacks an optional expression, the operation that needs it is done in JavaScript. */
export interface Field extends Column {
  /** The expression that selects the value. A boolean may come as 0 or 1, and a number may come as text. */
  readonly read: Sql;
  /** An expression that compares as filters do: text by code point and without padding, and a boolean as 0 or 1. */
  readonly exact?: Sql | undefined;
  /** An expression that sorts and groups exactly as JavaScript sorts and groups the attribute. */
  readonly sortKey?: Sql | undefined;
  /**
   * Whether the bare column, which may have an index, can be compared with this value without losing a matching row.
   * For text this is asked only of equality, and for a number or a time of any comparison.
   */
  readonly canUseIndex?: ((value: Scalar) => boolean) | undefined;
  /** Set if the database generates the value: "by default" when an insert leaves it out, or "always". */
  readonly filled?: "by default" | "always" | undefined;
  write(value: NonNullable<Value>): Sql;
}

export interface GeometryField {
  readonly name: string;
  readonly type?: GeometryType | undefined;
  /** `srid`, `hasZ` and `hasM` are undefined if the column does not declare them. Sample rows then supply them. */
  readonly srid?: number | undefined;
  readonly hasZ?: boolean | undefined;
  readonly hasM?: boolean | undefined;
  /** Returns the expressions to select. With a tolerance, the server may simplify the geometry. */
  read(srid: number, tolerance?: number): Sql[];
  /** Decodes a row that starts with the values of `read`. The first value must not be null. */
  decode(row: Tuple): { geometry: Geometry | null; srid?: number | undefined };
  write(geometry: Geometry, srid: number): Sql;
  /** Returns a test that passes at least the rows whose envelope intersects a box, or undefined if there is none. */
  intersectsBoxes(boxes: readonly Envelope[], srid: number): Sql | undefined;
  /** Four SQL aggregates that compute the west, south, east and north of the rows. */
  readonly extent?: readonly Sql[] | undefined;
  /** Estimates the bounds from the database's statistics, for a table that would be slow to scan. */
  estimate?(session: Session): Promise<Envelope | undefined>;
}
