// Runs a query for features: selects, sorts and pages them, keeps the wanted columns, and reprojects.
import type { CapableSource } from "../capabilities.ts";
import { checkOptions } from "../options.ts";
import { RowFeature } from "../row.ts";
import type { Feature, Schema } from "../source.ts";
import { planWhere } from "./plan.ts";
import { orderingsOf, QUERY, selectedColumns, type Query } from "./query.ts";
import { fetchFeatures, type Batches } from "./select.ts";

/** The result of a query, before it is written as GeoJSON or as a file. */
export interface QueryResult {
  /** The schema of the result, with the selected columns and the requested CRS. */
  readonly schema: Schema;
  readonly batches: Batches;
}

/** Validates the query at once. No feature is read until the batches are iterated. */
export async function runQuery(source: CapableSource, query: Query = {}): Promise<QueryResult> {
  checkOptions(QUERY, query, "query key");
  const { schema } = source;
  const plan = await planWhere(schema, query);
  const columns = selectedColumns(schema.columns, query.properties);
  const order = orderingsOf(schema.columns, query.sortBy);
  const found = fetchFeatures(source, plan, {
    columns,
    order,
    offset: query.offset ?? 0,
    limit: query.limit ?? Infinity,
  });

  function toResultFeature(feature: Feature): Feature {
    const stored = feature.geometry();
    const geometry = stored && plan.reproject ? plan.reproject(stored) : stored;
    return new RowFeature({ geometry, values: columns.map((column) => feature.value(column)) }, feature.id());
  }
  async function* batches(): Batches {
    for await (const features of found) yield features.map(toResultFeature);
  }
  const { geometryType, hasZ, hasM } = schema;
  const crs = query.crs === undefined ? schema.crs : [query.crs];
  return {
    schema: { columns: columns.map((column) => schema.columns[column]), geometryType, hasZ, hasM, crs },
    batches: batches(),
  };
}
