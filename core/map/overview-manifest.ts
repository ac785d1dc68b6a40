// The manifest lists the overviews that a publish has built for a map, and the buffers that it measured in the data.
// This file reads and writes the manifest, and attaches the overviews to the layers as a map loads.
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import { hashJson } from "../base/hash-json.ts";
import { restoreBuffers, type MeasuredBuffers } from "../render/compile/measure.ts";
import { openOverview } from "../render/query/overview-source.ts";
import type { Overview } from "../render/query/overview.ts";
import type { FeatureLayer, Layer } from "../render/scene.ts";
import type { FeatureSource } from "../sources/source.ts";
import type { Storage } from "../storage/storage.ts";

/** Overviews of any other format are ignored, and the next publish builds them again. */
const OVERVIEW_FORMAT = 1;

const LISTED_OVERVIEW = v.object({
  key: v.string(),
  count: v.number(),
  recipe: v.object({
    filter: v.string(),
    columns: v.array(v.number()),
    pixel: v.number(),
    cut: v.boolean(),
    thinned: v.boolean(),
  }),
  /** False for an overview that saved too little to be stored. It is listed so that it is not built again. */
  kept: v.boolean(),
  /** Whether an overview of the same recipe at full detail is worth building. */
  fullDetailHelps: v.boolean(),
});
const MEASURED_BUFFERS = v.record(v.string(), v.object({ pixels: v.number(), overshoot: v.number() }));
const MANIFEST = v.object({
  format: v.literal(OVERVIEW_FORMAT),
  sources: v.record(v.string(), v.array(LISTED_OVERVIEW)),
  reaches: v.optional(v.object({ basis: v.string(), layers: v.array(MEASURED_BUFFERS) })),
});

export type ListedOverview = v.InferOutput<typeof LISTED_OVERVIEW>;

export interface Manifest {
  /** The version of the manifest file, or "" if there is no such file. */
  readonly version: string;
  /** The overviews of each source, keyed by `sourceHash`. */
  readonly sources: Readonly<Record<string, readonly ListedOverview[]>>;
  /** Stored names: `reaches` holds the buffers measured in each layer's data, and `basis` their `inputRevision`. */
  readonly reaches?: { readonly basis: string; readonly layers: readonly MeasuredBuffers[] } | undefined;
}

/** All of a map's overviews are under this prefix of the derived storage. */
export function overviewFolder(map: string): string {
  return `overviews/${map}/`;
}

export function manifestKey(map: string): string {
  return `${overviewFolder(map)}manifest.json`;
}

/** Identifies one version of a layer's data in one CRS. */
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

/** Restores the buffers that a publish measured, unless a file has changed since. This saves reading the data. */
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
    // If the overview cannot be read, the source itself draws the same map, only more slowly.
    if (error instanceof InputError) return undefined;
    throw error;
  };
  return { recipe: entry.recipe, open: () => (opening ??= openOverview(derived, entry, source).catch(recover)) };
}
