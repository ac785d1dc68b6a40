// The library's `Transaction`. It validates a user's edits and passes them, one at a time, to the source's `Editor`.
import { InputError } from "../../base/errors.ts";
import { literal, type Expression, type Value } from "../../filter/expression.ts";
import type { GeoJsonGeometry } from "../../geometry/geojson.ts";
import type { CapableSource, Change, Editor, NewRow } from "../capabilities.ts";
import { featuresIn, isObject } from "../geojson-feature.ts";
import { checkOptions } from "../options.ts";
import { planWhere } from "../query/plan.ts";
import { WHERE, type Where } from "../query/query.ts";
import { selectFeatures } from "../query/select.ts";
import { createSourceReader, toSourceError, type SourceReader } from "../query/source-reader.ts";
import { idColumnOf, isFeatureId, type FeatureId } from "../row.ts";
import { checkGeometry, checkValues } from "./values.ts";

/** A GeoJSON feature, or the parts of one. The geometry may be WKT, and is in the source's own CRS. */
export interface FeatureInput {
  readonly type?: string | undefined;
  readonly id?: FeatureId | undefined;
  readonly geometry?: GeoJsonGeometry | { readonly type: string } | string | null | undefined;
  readonly properties?: Readonly<Record<string, unknown>> | null | undefined;
}

/** A transaction's queries see its own writes. Other readers see them only after the commit. */
export interface Transaction extends SourceReader {
  /** Resolves to the new features' ids. */
  add(features: FeatureInput | readonly FeatureInput[] | { features: readonly FeatureInput[] }): Promise<FeatureId[]>;
  /** Sets the parts that are given. Like `replace` and `remove`, returns the number of features that matched. */
  modify(where: Where, changes: FeatureInput): Promise<number>;
  /** Sets every part, to null if it is not given. Features keep their ids and their place in the drawing order. */
  replace(where: Where, feature: FeatureInput): Promise<number>;
  remove(where: Where): Promise<number>;
}

/** Runs `work` and commits. Rolls back if `work` or any of its writes fails. */
export async function transact<Result>(
  editor: Editor,
  work: (transaction: Transaction) => Result | Promise<Result>,
): Promise<Result> {
  const { name } = editor.source;
  // Writes are queued, so a write that was not awaited still counts, and a write that fails stops the later ones.
  let writes: Promise<unknown> = Promise.resolve();
  let isOpen = true;
  function enqueue<Value>(step: () => Promise<Value>): Promise<Value> {
    if (!isOpen) return Promise.reject(new InputError("the transaction has ended", { file: name }));
    const done = writes.then(step).catch((error: unknown) => Promise.reject(toSourceError(error, name)));
    writes = done;
    done.catch(() => undefined);
    return done;
  }
  const change = (where: Where, feature: FeatureInput, whole: boolean): Promise<number> =>
    enqueue(async () => {
      const changes = changeOf(editor.source, feature, whole);
      const filter = await resolveFilter(editor.source, where);
      await checkIdUnchanged(editor.source, filter, changes.id);
      return editor.modify(filter, changes);
    });
  const transaction: Transaction = {
    ...createSourceReader(() => enqueue(async () => editor.source)),
    add: (features) => enqueue(() => editor.add(featuresIn(features).map((feature) => rowOf(editor.source, feature)))),
    modify: (where, changes) => change(where, changes, false),
    replace: (where, feature) => change(where, feature, true),
    remove: (where) => enqueue(async () => editor.remove(await resolveFilter(editor.source, where))),
  };

  let result: Result;
  try {
    result = await work(transaction);
    isOpen = false;
    await writes;
  } catch (error) {
    isOpen = false;
    await writes.catch(() => undefined);
    await editor.rollback();
    throw error;
  }
  await editor.commit().catch((error: unknown) => Promise.reject(toSourceError(error, name)));
  return result;
}

async function resolveFilter(source: CapableSource, where: Where): Promise<Expression> {
  checkOptions(WHERE, where, "query key");
  if (where?.filter === undefined && !where?.ids && !where?.bbox) {
    throw new InputError('say which features are meant, by ids, filter or bbox: the filter "INCLUDE" means all');
  }
  const plan = await planWhere(source.schema, where);
  if (!plan.residualFilter) return plan.selection.filter ?? literal(true);
  const ids: string[] = [];
  for await (const features of selectFeatures(source, plan, []))
    for (const feature of features) ids.push(String(feature.id()));
  return { kind: "and", operands: [{ kind: "id", ids, exact: true }, plan.selection.filter ?? literal(true)] };
}

/** A feature that was read may be written back with its id, but an edit may not change an id. */
async function checkIdUnchanged(source: CapableSource, filter: Expression, id: FeatureId | undefined): Promise<void> {
  if (id === undefined) return;
  for await (const features of selectFeatures(source, { selection: { filter } }, [])) {
    const other = features.find((feature) => String(feature.id()) !== String(id));
    if (other) throw new InputError(`the id of feature ${other.id()} cannot be changed to ${id}`);
  }
}

function rowOf(source: CapableSource, feature: unknown): NewRow {
  const { values, geometry = null, id } = changeOf(source, feature, false);
  const own = (feature as FeatureInput).id ?? undefined;
  if (own !== undefined && !isFeatureId(own)) throw new InputError("a feature's id is neither a number nor text");
  const all = source.schema.columns.map((_, column) => values.get(column) ?? null);
  return { id: id ?? own, geometry, values: all, given: new Set(values.keys()) };
}

/** Validates a feature. The value of the key column is returned as `id`, apart from the other values. */
function changeOf(source: CapableSource, feature: unknown, whole: boolean): Change & { id: FeatureId | undefined } {
  const { schema, keyColumn = idColumnOf(schema.columns) } = source;
  const isFeature = isObject(feature) && ("geometry" in feature || "properties" in feature);
  const properties = isFeature ? (feature.properties ?? {}) : undefined;
  if (!isFeature || !isObject(properties))
    throw new InputError('a feature is an object with "properties" or a "geometry"');
  const blank = whole ? schema.columns.map((_, column): [number, Value] => [column, null]) : [];
  const values = new Map([...blank, ...checkValues(properties, schema)]);
  const id = values.get(keyColumn);
  values.delete(keyColumn);
  const geometry = whole || feature.geometry !== undefined ? checkGeometry(feature.geometry, schema) : undefined;
  return { values, geometry, id: isFeatureId(id) ? id : undefined };
}
