// Fetches, counts and bounds the features of a query plan. Each operation is pushed down to the source if possible, and
// is otherwise computed from a scan.
import { compileFilter } from "../../filter/compile.ts";
import type { Expression } from "../../filter/expression.ts";
import { propertiesOf, readsAnyProperty } from "../../filter/inspect.ts";
import { findColumn } from "../../filter/names.ts";
import {
  emptyEnvelope,
  envelopeOf,
  isEmptyEnvelope,
  unionOfEnvelopes,
  type Envelope,
} from "../../geometry/envelope.ts";
import type { CapableSource, FeatureRequest } from "../capabilities.ts";
import type { Feature, Schema } from "../source.ts";
import type { QueryPlan } from "./plan.ts";
import { sortFeatures } from "./sort.ts";

export type Batches = AsyncIterable<readonly Feature[]>;
export type Page = Pick<FeatureRequest, "columns" | "order" | "offset" | "limit">;

export function fetchFeatures(source: CapableSource, plan: QueryPlan, page: Page): Batches {
  const pushedDown = !plan.residualFilter && source.pushdown?.features?.({ ...plan.selection, ...page });
  if (pushedDown) return pushedDown;
  const { columns, order, offset, limit } = page;
  const batches = selectFeatures(source, plan, [...columns, ...order.map(({ column }) => column)]);
  return paginate(
    order.length > 0 ? sortFeatures(batches, order, source.schema.columns, offset + limit) : batches,
    page,
  );
}

export async function countFeatures(source: CapableSource, plan: QueryPlan): Promise<number> {
  const pushedDown = plan.residualFilter ? undefined : await source.pushdown?.count?.(plan.selection);
  if (pushedDown !== undefined) return pushedDown;
  if (canUseSchemaTotals(source, plan) && source.schema.count !== undefined) return source.schema.count;
  let count = 0;
  for await (const features of selectFeatures(source, plan, [])) count += features.length;
  return count;
}

/** The bounds are exact in any CRS, because they are computed from the reprojected geometries. */
export async function computeBounds(source: CapableSource, plan: QueryPlan): Promise<Envelope | undefined> {
  const { selection, reproject } = plan;
  let bounds = reproject ? undefined : await source.pushdown?.bounds?.(selection);
  if (!reproject && canUseSchemaTotals(source, plan)) bounds ??= source.schema.envelope;
  if (!bounds) {
    bounds = emptyEnvelope();
    for await (const features of selectFeatures(source, plan, [])) {
      for (const feature of features) {
        const geometry = reproject && feature.geometry();
        if (geometry) envelopeOf(reproject(geometry), bounds);
        else if (!reproject) bounds = unionOfEnvelopes(bounds, feature.envelope(emptyEnvelope()));
      }
    }
  }
  return isEmptyEnvelope(bounds) ? undefined : [...bounds];
}

/** Streams the features that match a plan, in the source's order. `wanted` lists the columns that the caller reads. */
export async function* selectFeatures(source: CapableSource, plan: QueryPlan, wanted: readonly number[]): Batches {
  const { selection, residualFilter } = plan;
  const { filter, signal } = selection;
  const passes = filter && compileFilter(filter, source.schema);
  const columns = filter ? withColumnsOf(filter, source.schema, wanted) : wanted;
  signal?.throwIfAborted();
  for await (const features of source.scan({ ...selection, columns })) {
    signal?.throwIfAborted();
    const passed = passes ? features.filter((feature) => passes(feature)) : features;
    yield residualFilter ? passed.filter(residualFilter) : passed;
  }
}

function withColumnsOf(filter: Expression, { columns }: Schema, wanted: readonly number[]): number[] | undefined {
  if (readsAnyProperty(filter)) return undefined;
  return [...new Set([...wanted, ...propertiesOf(filter).flatMap((name) => findColumn(columns, name) ?? [])])];
}

/** The schema's count and envelope cover all features. For a live source they may be estimates or out of date. */
function canUseSchemaTotals(source: CapableSource, { selection, residualFilter }: QueryPlan): boolean {
  return !selection.filter && !residualFilter && !source.live;
}

async function* paginate(batches: Batches, { offset, limit }: Page): Batches {
  if (limit === 0) return;
  let seen = 0;
  for await (const features of batches) {
    yield features.slice(Math.max(0, offset - seen), offset + limit - seen);
    seen += features.length;
    if (seen >= offset + limit) return;
  }
}
