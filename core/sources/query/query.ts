// The public types of a query, their validation, and the parsing of its column lists.
import * as v from "valibot";
import { InputError } from "../../base/errors.ts";
import type { Column } from "../../filter/expression.ts";
import { findColumn, isGeometryName, requireColumn } from "../../filter/names.ts";
import type { Ordering } from "../capabilities.ts";
import type { FeatureId } from "../row.ts";

/** Selects features. A feature must pass every condition that is given. */
export interface Where {
  /** `[west, south, east, north]` in `crs`. A feature's geometry must touch it, and not only its envelope. */
  readonly bbox?: readonly number[] | undefined;
  /** ECQL. Its geometries are in the source's own CRS, unless they name another. */
  readonly filter?: string | undefined;
  readonly ids?: readonly FeatureId[] | undefined;
  /** The CRS of `bbox` and of the result. Default: the source's CRS. */
  readonly crs?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface Query extends Where {
  /** The columns to return. Default: all. */
  readonly properties?: readonly string[] | undefined;
  /** Such as `["kind", "-population"]` or `"kind, population DESC"`. */
  readonly sortBy?: string | readonly string[] | undefined;
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
}

export interface AggregateQuery extends Where {
  /** Such as `["count", "mean(population)"]`, from `count`, `min`, `max`, `sum`, `mean` and `unique`. */
  readonly aggregates: readonly string[];
  readonly groupBy?: readonly string[] | undefined;
}

const count = v.pipe(
  v.number(),
  v.minValue(0),
  v.check((number) => Math.floor(number) === number, "it is not whole"),
);
const names = v.array(v.string());

export const WHERE: v.ObjectEntries = {
  bbox: v.optional(v.pipe(v.array(v.pipe(v.number(), v.finite())), v.length(4, "give west, south, east and north"))),
  filter: v.optional(v.string()),
  ids: v.optional(v.array(v.union([v.number(), v.bigint(), v.string()]))),
  crs: v.optional(v.string()),
  signal: v.optional(v.instance(AbortSignal)),
};

export const QUERY: v.ObjectEntries = {
  ...WHERE,
  properties: v.optional(names),
  sortBy: v.optional(v.union([v.string(), names])),
  offset: v.optional(count),
  limit: v.optional(count),
};

export const AGGREGATE_QUERY: v.ObjectEntries = { ...WHERE, aggregates: names, groupBy: v.optional(names) };

/** Returns the indexes of the selected columns. The geometry is always returned, so its name is allowed and ignored. */
export function selectedColumns(columns: readonly Column[], properties: Query["properties"]): number[] {
  if (!properties) return columns.map((_, index) => index);
  const attributes = properties.filter((name) => findColumn(columns, name) !== undefined || !isGeometryName(name));
  return [...new Set(attributes.map((name) => requireColumn(columns, name)))];
}

export function orderingsOf(columns: readonly Column[], sortBy: Query["sortBy"] = []): Ordering[] {
  const isOne = typeof sortBy !== "string" || findColumn(columns, sortBy) !== undefined;
  return (isOne ? [sortBy].flat() : sortBy.split(",")).map((key) => {
    const whole = findColumn(columns, key);
    if (whole !== undefined) return { column: whole, descending: false };
    const [, sign, name, word = ""] = /^([-+]?)(.*?)(?:[ :](a|d|asc|desc))?$/is.exec(key.trim()) as RegExpExecArray;
    if (name === "") throw new InputError("a sort key has no name");
    return { column: requireColumn(columns, name.trim()), descending: sign === "-" || /^d/i.test(word) };
  });
}
