import type { Expression, Value } from "../filter/expression.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { Geometry } from "../geometry/geometry.ts";
import type { FeatureId, Row } from "./row.ts";
import type { Feature, FeatureSource } from "./source.ts";

/** Which features are meant. A query's box is part of the filter, as `intersects` with a rectangle. */
export interface Selection {
  readonly filter?: Expression | undefined;
  /** Follows from the filter: the envelope of every feature that passes it meets one of these. */
  readonly boxes?: readonly Envelope[] | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** Nulls come last in either direction, text goes by code point, and ties keep the source's own order. */
export interface Ordering {
  readonly column: number;
  readonly descending: boolean;
}

export interface FeatureRequest extends Selection {
  /** The only columns that will be read, besides the id and the geometry. */
  readonly columns: readonly number[];
  readonly order: readonly Ordering[];
  readonly offset: number;
  /** `Infinity` for all. */
  readonly limit: number;
}

/**
 * Nulls are passed over. Of no values, `count` gives 0, `unique` an empty list and the others null.
 * `count` with no column counts features. `unique` is in rising order.
 */
export interface Aggregate {
  readonly operation: "count" | "min" | "max" | "sum" | "mean" | "unique";
  readonly column?: number | undefined;
}

export interface AggregateRequest extends Selection {
  readonly groupBy: readonly number[];
  readonly aggregates: readonly Aggregate[];
}

/** With no `groupBy` there is always one group. Groups may come in any order. */
export interface Group {
  readonly key: readonly Value[];
  readonly results: readonly (Value | Value[])[];
}

/**
 * What a source can do better than by a scan. Each gives exactly what the scan would, or `undefined` to decline
 * this one request, which is then done on the stream.
 */
export interface Pushdown {
  features?(request: FeatureRequest): AsyncIterable<readonly Feature[]> | undefined;
  count?(selection: Selection): Promise<number | undefined>;
  /** An empty envelope if nothing is selected. */
  bounds?(selection: Selection): Promise<Envelope | undefined>;
  aggregate?(request: AggregateRequest): Promise<Group[] | undefined>;
}

export interface Change {
  /** By column index. Never the key column. */
  readonly values: ReadonlyMap<number, Value>;
  /** Absent: it stays as it is. */
  readonly geometry?: Geometry | null | undefined;
}

export interface NewRow extends Row {
  /** Absent: the source assigns one. One that is taken already is an `InputError`. */
  readonly id?: FeatureId | undefined;
  /** The columns that the user named. A database gives the others their defaults. */
  readonly given: ReadonlySet<number>;
}

/** An open transaction. Values come checked against their columns, and calls come one at a time. */
export interface Editor {
  /** Sees this transaction's own writes. */
  readonly source: CapableSource;
  add(rows: readonly NewRow[]): Promise<FeatureId[]>;
  /** Resolves to how many features passed the filter, as does `remove`. */
  modify(filter: Expression, change: Change): Promise<number>;
  remove(filter: Expression): Promise<number>;
  /** Exactly one of these two is called, last. */
  commit(): Promise<void>;
  rollback(): Promise<void>;
}

/** A source, with what it offers beyond scans. */
export interface CapableSource extends FeatureSource {
  readonly pushdown?: Pushdown | undefined;
  /** The column that ids come from, where that is not simply the one named `fid` or `id`. */
  readonly keyColumn?: number | undefined;
  begin?(): Promise<Editor>;
  /** Lets go of files and connections. */
  close?(): Promise<void>;
}
