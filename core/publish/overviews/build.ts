// Builds the overviews of a map: simplified FlatGeobuf copies of its sources, from which low zooms are drawn. For each
// series that the styles need, it drafts overviews from the coarsest zoom down, and stops when an overview no longer
// saves enough. The manifest lists the results. Costs are counted in vertices (see draft.ts).
import { hashJson } from "../../base/hash-json.ts";
import type { LoadedMap } from "../../map/load.ts";
import {
  manifestKey,
  overviewFolder,
  readManifest,
  sourceHash,
  writeManifest,
  type ListedOverview,
  type Manifest,
} from "../../map/overview-manifest.ts";
import { tileView } from "../../map/views.ts";
import { measurePaintBuffer } from "../../render/compile/buffer.ts";
import { measuredBuffers, type MeasuredBuffers } from "../../render/compile/measure.ts";
import { planLayer } from "../../render/compile/plan.ts";
import type { Recipe } from "../../render/query/overview.ts";
import type { FeatureLayer } from "../../render/scene.ts";
import type { View } from "../../render/view.ts";
import { draftOverview, FEATURE_COST, type Costs } from "./draft.ts";
import { seriesFor, type Series } from "./recipes.ts";

export interface BuildOptions {
  readonly signal?: AbortSignal | undefined;
  /** Called with the number of series that are done, and the total number of series. */
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
}

/** A source that costs less than this, which is about half a megabyte, is quick to draw without overviews. */
const MIN_COST = 30_000;
/** An overview is kept only if it costs at most this fraction of drawing the same features from the source. */
const MAX_COST_RATIO = 0.7;
/** A geometry with more vertices than this is worth cutting into pieces, even if it cannot be simplified. */
const MIN_VERTICES_TO_CUT = 8192;
const MAX_SERIES = 24;

/**
 * Builds the overviews that a map lacks, and deletes the overviews that it no longer needs. Resolves to true if the
 * manifest changed, in which case the map must be loaded again. An interrupted build resumes where it stopped.
 */
export async function buildOverviews(map: LoadedMap, { signal, onProgress }: BuildOptions = {}): Promise<boolean> {
  const { derived, name } = map;
  const [before, unfinished, present] = await Promise.all([
    readManifest(derived, manifestKey(name)),
    readManifest(derived, progressKey(name)),
    listOverviewKeys(map),
  ]);
  const known = [before, unfinished].flatMap(({ sources }) => Object.values(sources).flat());
  const sources: Record<string, ListedOverview[]> = {};

  async function ensureOverview(layer: FeatureLayer, series: Series, recipe: Recipe): Promise<ListedOverview> {
    const source = sourceHash(layer);
    const key = `${overviewFolder(name)}${source}-${hashJson(recipe)}.fgb`;
    const listed = (sources[source] ??= []);
    const existing = [...listed, ...known].find((entry) => entry.key === key && (!entry.kept || present.has(key)));
    if (existing) {
      if (!listed.includes(existing)) listed.push(existing);
      return existing;
    }
    const draft = await draftOverview(layer, recipe, series.filter, signal);
    const entry = {
      key,
      count: draft.count,
      recipe: { ...recipe, columns: [...recipe.columns] },
      ...judgeOverview(layer, recipe, draft.costs),
    };
    try {
      if (entry.kept) await derived.write(key, draft.bytes, { signal });
    } finally {
      await draft.discard();
    }
    listed.push(entry);
    await writeManifest(derived, progressKey(name), { sources });
    return entry;
  }

  const views = map.grids.flatMap(({ id, matrices }) =>
    matrices.map((_, z) => tileView(map, { z, x: 0, y: 0, grid: id })),
  );
  const work = await listSeries(map, views);
  for (const [done, { layer, series }] of work.entries()) {
    onProgress?.(done, work.length);
    for (const pixel of series.pixels) {
      const { kept, fullDetailHelps } = await ensureOverview(layer, series, { ...series.recipe, pixel });
      if (kept) continue;
      if (fullDetailHelps) await ensureOverview(layer, series, { ...series.recipe, thinned: false });
      break;
    }
  }
  onProgress?.(work.length, work.length);

  const buffers = await measureBuffers(map, views);
  // `reaches` is the name under which the manifest stores the buffers.
  const changed = JSON.stringify([sources, buffers]) !== JSON.stringify([before.sources, before.reaches]);
  if (changed) await writeManifest(derived, manifestKey(name), { sources, reaches: buffers }, before.version || null);
  const needed = new Set([manifestKey(name), ...Object.values(sources).flatMap((all) => all.map(({ key }) => key))]);
  const obsolete = [...(await listOverviewKeys(map))].filter((key) => !needed.has(key));
  if (obsolete.length > 0) await derived.delete(obsolete);
  return changed;
}

function progressKey(map: string): string {
  return `${overviewFolder(map)}progress.json`;
}

async function listOverviewKeys({ derived, name }: LoadedMap): Promise<Set<string>> {
  const keys = new Set<string>();
  for await (const { key } of derived.list(overviewFolder(name))) keys.add(key);
  return keys;
}

async function listSeries(map: LoadedMap, views: readonly View[]): Promise<{ layer: FeatureLayer; series: Series }[]> {
  const work = [];
  for (const layer of map.layers) {
    if (layer.kind !== "features" || layer.field || layer.source.live || !layer.envelope) continue;
    for (const series of (await seriesFor(layer, views)).slice(0, MAX_SERIES)) work.push({ layer, series });
  }
  return work;
}

/**
 * Measures the buffers of symbolizers whose size comes from the data, so that drawing a tile need not read the whole
 * source. Resolves to undefined if the map has no such symbolizer, as most have not.
 */
async function measureBuffers(map: LoadedMap, views: readonly View[]): Promise<Manifest["reaches"]> {
  const scales = views.flatMap((view) => [view, { ...view, ratio: 2 }]);
  const layers: MeasuredBuffers[] = [];
  for (const layer of map.layers) {
    const isFixed = layer.kind === "features" && !layer.source.live;
    if (isFixed)
      await Promise.all((await Promise.all(scales.map((scale) => planLayer(layer, scale)))).map(measurePaintBuffer));
    layers.push(isFixed ? await measuredBuffers(layer) : {});
  }
  return layers.some((buffers) => Object.keys(buffers).length > 0) ? { basis: map.inputRevision, layers } : undefined;
}

/**
 * Decides whether a draft is worth keeping. If simplifying does not pay, a copy at full detail still may: when the
 * filter leaves few of the features, or when there are huge geometries to cut.
 */
function judgeOverview(
  layer: FeatureLayer,
  recipe: Recipe,
  costs: Costs,
): Pick<ListedOverview, "kept" | "fullDetailHelps"> {
  const everything = Math.max(costs.selected, (layer.source.schema.count ?? 0) * FEATURE_COST);
  if (everything < MIN_COST) return { kept: false, fullDetailHelps: false };
  if (recipe.pixel === 0) return { kept: true, fullDetailHelps: false };
  return {
    kept: costs.overview <= costs.selected * MAX_COST_RATIO && costs.selected >= MIN_COST,
    fullDetailHelps:
      costs.selected <= everything * MAX_COST_RATIO || (recipe.cut && costs.largest > MIN_VERTICES_TO_CUT),
  };
}
