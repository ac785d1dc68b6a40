// Aggregate queries, with or without grouping. They are pushed down if the source can answer them, else computed from a
// scan.
import { InputError } from "../../base/errors.ts";
import { isNumericColumn } from "../../filter/compare.ts";
import type { Column, Value } from "../../filter/expression.ts";
import { requireColumn } from "../../filter/names.ts";
import type { Aggregate, AggregateRequest, CapableSource, Group } from "../capabilities.ts";
import { accumulatorFor, checkDistinct, identityOf, type Accumulator } from "./accumulators.ts";
import { propertyValue } from "./geojson.ts";
import type { QueryPlan } from "./plan.ts";
import type { AggregateQuery } from "./query.ts";
import { selectFeatures } from "./select.ts";
import { compareKeys, sortKey } from "./sort.ts";

/** A placeholder column for `count` with no column, which counts features. */
const FEATURES: Column = { name: "*", type: "bool" };

/** Returns one record for each group, in ascending order of key. Each result is named by the text that asked for it. */
export async function computeAggregates(
  source: CapableSource,
  plan: QueryPlan,
  query: AggregateQuery,
): Promise<Record<string, unknown>[]> {
  const { columns } = source.schema;
  const groupBy = (query.groupBy ?? []).map((name) => requireColumn(columns, name));
  const aggregates = query.aggregates.map((text) => parseAggregate(text, columns));
  const request = { ...plan.selection, groupBy, aggregates };
  const pushedDown = plan.residualFilter ? undefined : await source.pushdown?.aggregate?.(request);
  const groups = (pushedDown ?? (await aggregateStream(source, plan, request))).map((group) => ({
    ...group,
    order: [...group.key.map((value, at) => sortKey(value, columns[groupBy[at]])), ...group.key],
  }));
  return groups
    .sort((a, b) => compareKeys(a.order, b.order))
    .map(({ key, results }) =>
      Object.fromEntries([
        ...groupBy.map((column, at) => [columns[column].name, propertyValue(key[at], columns[column])]),
        ...query.aggregates.map((name, at) => [name, results[at]]),
      ]),
    );
}

function parseAggregate(text: string, columns: readonly Column[]): Aggregate {
  const [, word, name = "*"] = /^(count|min|max|sum|mean|avg|unique)\s*(?:\((.*)\))?$/is.exec(text.trim()) ?? [];
  const operation = word?.toLowerCase().replace("avg", "mean") as Aggregate["operation"] | undefined;
  if (operation === "count" && /^\*?$/.test(name.trim())) return { operation };
  if (!operation || name === "*") {
    throw new InputError(`"${text}" should be count, or one of count, min, max, sum, mean and unique with (a column)`);
  }
  const column = requireColumn(columns, name.trim());
  const { type } = columns[column];
  if ((operation === "sum" || operation === "mean") && !isNumericColumn(type)) {
    throw new InputError(`${text} needs numbers, but "${columns[column].name}" is of the type ${type}`);
  }
  return { operation, column };
}

async function aggregateStream(
  source: CapableSource,
  plan: QueryPlan,
  { groupBy, aggregates }: AggregateRequest,
): Promise<Group[]> {
  const { columns } = source.schema;
  const groups = new Map<Value, { key: Value[]; accumulators: Accumulator[] }>();
  function accumulatorsOf(key: Value[]): Accumulator[] {
    const identity = key.length === 1 ? identityOf(key[0]) : key.map(quoted).join();
    let group = groups.get(identity);
    if (!group) {
      const accumulators = aggregates.map(({ operation, column = -1 }) =>
        accumulatorFor(operation, columns[column] ?? FEATURES),
      );
      group = { key, accumulators };
      checkDistinct(groups.set(identity, group).size);
    }
    return group.accumulators;
  }

  if (groupBy.length === 0) accumulatorsOf([]);
  const wanted = [...groupBy, ...aggregates.flatMap(({ column }) => column ?? [])];
  for await (const features of selectFeatures(source, plan, wanted)) {
    for (const feature of features) {
      const accumulators = accumulatorsOf(groupBy.map((column) => feature.value(column)));
      aggregates.forEach(({ column }, at) => {
        const value = column === undefined || feature.value(column);
        if (value !== null && !Number.isNaN(value)) accumulators[at].add(value);
      });
    }
  }
  return Array.from(groups.values(), ({ key, accumulators }) => ({
    key,
    results: accumulators.map((accumulator) => accumulator.result()),
  }));
}

function quoted(value: Value): string {
  const identity = identityOf(value);
  return typeof identity === "string" ? JSON.stringify(identity) : String(identity);
}
