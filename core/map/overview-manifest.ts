import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import { restoreBuffers, type MeasuredBuffers } from "../render/compile/measure.ts";
import { openOverview } from "../render/query/overview-source.ts";
import type { Overview } from "../render/query/overview.ts";
import type { FeatureLayer, Layer } from "../render/scene.ts";
import type { FeatureSource } from "../sources/source.ts";
import type { Storage } from "../storage/storage.ts";
import { hashJson } from "./versions.ts";

/** Overviews of any other format are passed over, and the next publish makes them again. */
const OVERVIEW_FORMAT = 1;

const LISTED = v.object({
  key: v.string(),
  count: v.number(),
  recipe: v.object({
    filter: v.string(),
    columns: v.array(v.number()),
    pixel: v.number(),
    cut: v.boolean(),
    thinned: v.boolean(),
  }),
  /** False for one that turned out to save too little. It is listed so that it is not tried again. */
  kept: v.boolean(),
  /** Whether the same recipe without simplifying is worth making. */
  fullDetailHelps: v.boolean(),
});
const MEASURED_BUFFERS = v.record(v.string(), v.object({ pixels: v.number(), overshoot: v.number() }));
const MANIFEST = v.object({
  format: v.literal(OVERVIEW_FORMAT),
  sources: v.record(v.string(), v.array(LISTED)),
  reaches: v.optional(v.object({ basis: v.string(), layers: v.array(MEASURED_BUFFERS) })),
});

export type ListedOverview = v.InferOutput<typeof LISTED>;

export interface Manifest {
  /** "" if there is none. */
  readonly version: string;
  /** By `sourceHash`. */
  readonly sources: Readonly<Record<string, readonly ListedOverview[]>>;
  /** What had to be measured in each layer's data. It holds for a map with this `basis`. */
  readonly reaches?: { readonly basis: string; readonly layers: readonly MeasuredBuffers[] } | undefined;
}

/** All of a map's overviews are under this prefix of the derived storage. */
export function overviewFolder(map: string): string {
  return `overviews/${map}/`;
}

export function manifestKey(map: string): string {
  return `${overviewFolder(map)}manifest.json`;
}

/** Names one version of a layer's data. */
export function sourceHash({ source, crs }: FeatureLayer): string {
  return hashJson([OVERVIEW_FORMAT, source.name, source.version, crs.id]);
}

export async function readManifest(derived: Storage, key: string): Promise<Manifest> {
  const stored = await derived.read(key);
  if (!stored) return { version: "", sources: {} };
  try {
    return { ...v.parse(MANIFEST, JSON.parse(Buffer.from(stored.bytes).toString())), version: stored.version };
  } catch {
    return { version: stored.version, sources: {} };
  }
}

export async function writeManifest(
  derived: Storage,
  key: string,
  contents: Omit<Manifest, "version">,
  replaces?: string | null,
): Promise<void> {
  await derived.write(key, Buffer.from(JSON.stringify({ format: OVERVIEW_FORMAT, ...contents })), { replaces });
}

/** Gives the layers the buffers that a publish measured, unless a file has changed since. This saves reading the data. */
export function restoreMeasuredBuffers(layers: readonly Layer[], { reaches }: Manifest, inputRevision: string): void {
  if (reaches?.basis !== inputRevision) return;
  for (const [index, layer] of layers.entries()) {
    if (layer.kind === "features") restoreBuffers(layer, reaches.layers[index] ?? {});
  }
}

export function withOverviews(layer: Layer, manifest: Manifest, derived: Storage): Layer {
  if (layer.kind !== "features") return layer;
  const listed = (manifest.sources[sourceHash(layer)] ?? []).filter(({ kept }) => kept);
  if (listed.length === 0) return layer;
  // Ordered by recipe and not by size, so that an edit to the data cannot change which one a tile is drawn from.
  const rank = ({ recipe }: ListedOverview): number[] => [
    Number(recipe.filter !== ""),
    recipe.pixel,
    Number(recipe.cut),
    Number(recipe.thinned),
  ];
  listed.sort(
    (a, b) =>
      rank(b)
        .map((value, index) => value - rank(a)[index])
        .find(Boolean) ?? 0,
  );
  return { ...layer, overviews: listed.map((entry) => lazyOverview(entry, layer.source, derived)) };
}

function lazyOverview(entry: ListedOverview, source: FeatureSource, derived: Storage): Overview {
  let opening: Promise<FeatureSource | undefined> | undefined;
  const recover = (error: unknown): undefined => {
    opening = undefined;
    // The source gives the same map, more slowly.
    if (error instanceof InputError) return undefined;
    throw error;
  };
  return { recipe: entry.recipe, open: () => (opening ??= openOverview(derived, entry, source).catch(recover)) };
}
