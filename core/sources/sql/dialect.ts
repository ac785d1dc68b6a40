import type { Column, Value } from "../../filter/expression.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { Geometry, GeometryType } from "../../geometry/geometry.ts";
import type { Session, Tuple } from "./session.ts";
import type { Sql } from "./statement.ts";

/** All that one kind of database does in its own way. standard.ts has what most of them share. */
export interface Dialect {
  /** The tables and views that have a geometry column. */
  tables(session: Session): Promise<TableName[]>;
  /** `from` is what follows `FROM`. A SQL view has no `table`. */
  describe(session: Session, from: Sql, table: TableName | undefined): Promise<TableLayout>;
  /** The names of an SRID's CRS, best first. */
  crs(session: Session, srid: number): Promise<string[]>;
  quote(name: string): Sql;
  bind(value: Scalar): Sql;
  /** Even a whole number, which `bind` would make an integer. */
  bindDouble(value: number): Sql;
  /** Takes a time in UTC, as `timestampOf` writes it. */
  bindTime(timestamp: string): Sql;
  like(text: Sql, pattern: readonly PatternPiece[]): Sql;
  /** With nulls last. */
  order(key: Sql, descending: boolean): Sql;
  /** `limit` may be `Infinity`. */
  page(offset: number, limit: number): Sql;
  /** The window of `ROW_NUMBER` where any order will do, if it may not be empty. */
  readonly anyOrder?: Sql;
  /** Brings what the database keeps about a table up to date, before a commit. */
  beforeCommit?(session: Session, table: TableName, geometry: GeometryField): Promise<void>;
}

export type Scalar = string | number | bigint | boolean;
export type PatternPiece = "%" | "_" | { readonly text: string };

export interface TableName {
  readonly schema?: string | undefined;
  readonly name: string;
  /** Whether the name alone means this table. */
  readonly isVisible: boolean;
}

export interface TableLayout {
  readonly fields: readonly Field[];
  readonly geometries: readonly GeometryField[];
  readonly primaryKey: readonly string[];
  /** What keeps the rows of a table with no key in one order. */
  readonly rowId?: Sql | undefined;
  /** Why it cannot be edited, if the reason is the database's own. */
  readonly readOnly?: string | undefined;
}

/** An attribute. What is absent here is done on the stream. */
export interface Field extends Column {
  /** Is null where the attribute is. A boolean may be 0 or 1, and a number may be text. */
  readonly read: Sql;
  /** Compares just as the attribute does: text by code point, unpadded, and a boolean as 0 or 1. */
  readonly exact?: Sql | undefined;
  /** Sorts and groups just as the attribute does. */
  readonly sortKey?: Sql | undefined;
  /**
   * Whether the bare column, which an index may serve, can be tested against this value without losing a row:
   * text for equality, a number or a time by any comparison.
   */
  readonly canUseIndex?: ((value: Scalar) => boolean) | undefined;
  /** The database fills it where it is left out, or always. */
  readonly filled?: "by default" | "always" | undefined;
  write(value: NonNullable<Value>): Sql;
}

export interface GeometryField {
  readonly name: string;
  readonly type?: GeometryType | undefined;
  /** These three are absent where the column does not declare them, and a sample has to tell. */
  readonly srid?: number | undefined;
  readonly hasZ?: boolean | undefined;
  readonly hasM?: boolean | undefined;
  /** What to select. With a tolerance, the server may leave out finer detail. */
  read(srid: number, tolerance?: number): Sql[];
  /** Of a row that starts with what `read` selects, if that is not null. */
  decode(row: Tuple): { geometry: Geometry | null; srid?: number | undefined };
  write(geometry: Geometry, srid: number): Sql;
  /** A loose test: it holds at least where the envelope meets one of the boxes. Absent if there is none to make. */
  intersectsBoxes(boxes: readonly Envelope[], srid: number): Sql | undefined;
  /** Aggregates that give the west, south, east and north of the rows. */
  readonly extent?: readonly Sql[] | undefined;
  /** The bounds by the database's statistics, where reading the table for them would be slow. */
  estimate?(session: Session): Promise<Envelope | undefined>;
}
