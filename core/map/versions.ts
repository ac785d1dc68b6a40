// The words for "which state of a thing", and the functions that compute them. There are five, and no others:
//
//   version     of one file or source: its ETag, or the like. It changes whenever the content does.
//   revision    of a map: a hash of all that bears on its tiles. `Revisions` has its two variants.
//   release     a revision that was published, with all that is needed to draw it again (core/state/release.ts).
//   generation  a counter in a map's record, which goes up whenever cached tiles may be stale (core/state/record.ts).
//   format      the number of a stored layout, such as that of a record, a job or an overview.
//
// Revisions are stored in records and tiles, so a change to what is hashed here makes every cached tile stale.
import { hashJson } from "../base/hash-json.ts";
import type { FeatureLayer, Layer } from "../render/scene.ts";
import type { MapFile } from "./map-file-schema.ts";

/** Part of every revision. Raise it with any change that alters a pixel, so that old tiles are all redrawn. */
export const RENDERER_VERSION: number = 1;

/** The version of a file that was looked for and not found. The map changes if such a file appears. */
export const ABSENT: string = "";

export interface Revisions {
  /** Changes with anything that can change a tile. */
  readonly revision: string;
  /** Leaves out the sources' versions. While it stays the same, only tiles near changed features can be stale. */
  readonly styleRevision: string;
  /** Leaves out the overviews, and changes with any file. Buffers measured in the data hold until it changes. */
  readonly inputRevision: string;
}

/**
 * `dependencies` has the version of every file that the map was loaded from. Those other than `mapFileAndSources` are
 * its styles, symbols, fonts and grids.
 */
export function computeRevisions(
  file: MapFile,
  layers: readonly Layer[],
  dependencies: ReadonlyMap<string, string>,
  mapFileAndSources: ReadonlySet<string>,
): Revisions {
  const files = [...dependencies].sort();
  const styleFiles = files.filter(([key]) => !mapFileAndSources.has(key));
  const sourceVersions = layers.map(({ source }) => source.version);
  // The map file counts only by the keys that bear on a tile, so that a new title or schedule redraws nothing.
  const layerSettings = layers.map((layer, index) => [
    { ...file.layers[index], title: undefined },
    layer.crs.id,
    layer.kind === "features" && [layer.source.schema.geometryType, overviewRecipes(layer)],
  ]);
  const { background, compatibility, grids } = file;
  const styleRevision = hashJson([RENDERER_VERSION, background, compatibility, grids, layerSettings, styleFiles]);
  return {
    revision: hashJson([styleRevision, sourceVersions]),
    styleRevision,
    inputRevision: hashJson([RENDERER_VERSION, files, sourceVersions]),
  };
}

/** A recipe's columns are given by name here, so that inserting a column before them leaves the revision the same. */
function overviewRecipes({ overviews, source }: FeatureLayer): string[] | undefined {
  const named = (columns: readonly number[]): string[] => columns.map((at) => source.schema.columns[at].name).sort();
  return overviews?.map(({ recipe }) => JSON.stringify({ ...recipe, columns: named(recipe.columns) })).sort();
}
