// What a source may offer beyond scans: answering a query itself (pushdown), and editing in a transaction.
import type { Expression, Value } from "../filter/expression.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { Geometry } from "../geometry/geometry.ts";
import type { FeatureId, Row } from "./row.ts";
import type { Feature, FeatureSource } from "./source.ts";

/** Selects features. A query's box is part of the filter, as `intersects` with a rectangle. */
export interface Selection {
  readonly filter?: Expression | undefined;
  /** Derived from the filter: the envelope of every feature that passes the filter meets one of these boxes. */
  readonly boxes?: readonly Envelope[] | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** One sort key. Nulls come last in both directions, text sorts by code point, and ties keep the source's order. */
export interface Ordering {
  readonly column: number;
  readonly descending: boolean;
}

export interface FeatureRequest extends Selection {
  /** The only columns that will be read, besides the id and the geometry. */
  readonly columns: readonly number[];
  readonly order: readonly Ordering[];
  readonly offset: number;
  /** `Infinity` means no limit. */
  readonly limit: number;
}

/**
 * Nulls are skipped. With no values, `count` returns 0, `unique` an empty list and the others null. `count` with no
 * column counts features. `unique` is in ascending order.
 */
export interface Aggregate {
  readonly operation: "count" | "min" | "max" | "sum" | "mean" | "unique";
  readonly column?: number | undefined;
}

export interface AggregateRequest extends Selection {
  readonly groupBy: readonly number[];
  readonly aggregates: readonly Aggregate[];
}

/** One row of an aggregate's result. Groups may come in any order. With no `groupBy` there is exactly one group. */
export interface Group {
  readonly key: readonly Value[];
  readonly results: readonly (Value | Value[])[];
}

/**
 * Queries that a source can answer faster than by a scan. Each method returns exactly what a scan would, or undefined
 * to decline the request, which is then computed from a scan.
 */
export interface Pushdown {
  features?(request: FeatureRequest): AsyncIterable<readonly Feature[]> | undefined;
  count?(selection: Selection): Promise<number | undefined>;
  /** Returns an empty envelope if no feature is selected. */
  bounds?(selection: Selection): Promise<Envelope | undefined>;
  aggregate?(request: AggregateRequest): Promise<Group[] | undefined>;
}

export interface Change {
  /** The new values, by column index. The key column is never among them. */
  readonly values: ReadonlyMap<number, Value>;
  /** Undefined leaves the geometry unchanged. */
  readonly geometry?: Geometry | null | undefined;
}

export interface NewRow extends Row {
  /** If undefined, the source assigns an id. An id that is already taken is an `InputError`. */
  readonly id?: FeatureId | undefined;
  /** The columns that the user named. A database fills the other columns with their defaults. */
  readonly given: ReadonlySet<number>;
}

/** An open transaction. The caller has checked the values against their columns, and makes one call at a time. */
export interface Editor {
  /** The source as this transaction sees it, with its own writes. */
  readonly source: CapableSource;
  add(rows: readonly NewRow[]): Promise<FeatureId[]>;
  /** Like `remove`, returns the number of features that matched the filter. */
  modify(filter: Expression, change: Change): Promise<number>;
  remove(filter: Expression): Promise<number>;
  /** The last call is either `commit` or `rollback`. */
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

/** A source with its optional capabilities. */
export interface CapableSource extends FeatureSource {
  readonly pushdown?: Pushdown | undefined;
  /** The column that holds the ids. Default: the column named `fid` or `id`. */
  readonly keyColumn?: number | undefined;
  begin?(): Promise<Editor>;
  /** Releases files and connections. */
  close?(): Promise<void>;
}
