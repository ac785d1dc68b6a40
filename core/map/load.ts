// Loads a map: reads its map file, loads its layers, grids and overviews, and computes its revisions. The result
// records the version of every file that was read, so that freshness.ts can tell when it is out of date.
import { inFile, InputError, type Warning } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";
import { BUILT_IN_GRIDS, WEB_MERCATOR_QUAD, type TileGrid } from "../crs/grid.ts";
import { parseColour } from "../filter/colour.ts";
import { nodesOf } from "../filter/inspect.ts";
import type { Layer, Scene } from "../render/scene.ts";
import { StyleAssets } from "../render/style-assets.ts";
import { FONT_FOLDER, listFonts } from "../render/text/fonts.ts";
import { sourceKeys } from "../sources/open.ts";
import { resolveKey } from "../storage/keys.ts";
import type { FileWatcher, Storage } from "../storage/storage.ts";
import { expressionsOf } from "../style/expressions.ts";
import type { Symbolizer } from "../style/model.ts";
import { symbolizersOf } from "../style/rules.ts";
import { DependencyTracker } from "./dependencies.ts";
import { parseJson } from "./json.ts";
import { crsOptions, layerNames, loadLayer, sourceReference } from "./load-layer.ts";
import type { LayerEntry, MapFile } from "./map-file-schema.ts";
import { readMapFile } from "./map-file.ts";
import { manifestKey, readManifest, restoreMeasuredBuffers, withOverviews } from "./overview-manifest.ts";
import { computeRevisions, type Revisions } from "./versions.ts";
import { derivedStorage } from "./workspace.ts";

/** A map as its files were at one moment. */
export interface LoadedMap extends Scene, Revisions {
  readonly name: string;
  /** The map file, whose `layers` match the scene's one for one. */
  readonly file: MapFile;
  readonly storage: Storage;
  readonly derived: Storage;
  /** The fonts and graphics for a style that a client sends. */
  readonly clientAssets: StyleAssets;
  /** The version of each file in the workspace that was read, or `ABSENT` if it was looked for and not found. */
  readonly dependencies: ReadonlyMap<string, string>;
  /** The version of the overview manifest, or `ABSENT`. */
  readonly manifestVersion: string;
  /** The key prefixes of graphics whose names come from the data. */
  readonly graphicPrefixes: readonly string[];
  readonly usesFonts: boolean;
  /** Set by `isCurrent`. In a folder, they show cheaply that no file has changed since its last check. */
  watchers: readonly (FileWatcher | undefined)[] | undefined;
  readonly warnings: readonly Warning[];
  /** The map's tile grids. The first is always Web Mercator. */
  readonly grids: readonly TileGrid[];
}

export interface LoadOptions {
  readonly derived?: Storage | undefined;
  /** Draws this layer alone, as if a map file listed it, even if the workspace has a map of that name. */
  readonly layer?: LayerEntry | undefined;
  /** Replaces the style of every layer. Changes to it are not followed. */
  readonly style?: { readonly storage: Storage; readonly key: string } | undefined;
  /** The GeoJSON that a source `memory:<name>` refers to. */
  readonly features?: Readonly<Record<string, object>> | undefined;
}

export async function loadMap(storage: Storage, name: string, options: LoadOptions = {}): Promise<LoadedMap> {
  const derived = options.derived ?? derivedStorage(storage);
  const files = new DependencyTracker(storage);
  // In a bucket, listing the fonts before it is known whether they are needed saves a round trip.
  const earlyFonts = storage.remote ? listFonts(storage) : undefined;
  earlyFonts?.catch(() => undefined);
  const [{ file, key }, manifest] = await Promise.all([
    resolveMapFile(files, name, options.layer),
    readManifest(derived, manifestKey(name)),
  ]);
  try {
    const style = options.style && { key: options.style.key, files: new DependencyTracker(options.style.storage) };
    const assets = new StyleAssets(options.style?.storage ?? storage);
    const context = {
      assets,
      files,
      derived,
      compatibility: file.compatibility ?? "standard",
      style,
      features: options.features,
    };
    const names = layerNames(file.layers);
    const [plain, grids] = await Promise.all([
      Promise.all(file.layers.map((entry, index) => loadLayer(entry, names[index], context))),
      Promise.all((file.grids ?? []).map((grid) => loadGrid(grid, files))),
    ]);
    const layers = plain.map((layer) => withOverviews(layer, manifest, derived));
    const usesFonts = layers.some(mayUseFonts);
    if (usesFonts) {
      const fonts = await (earlyFonts ?? listFonts(storage));
      files.trackListed(fonts);
      // Not awaited: a fault in a font is thrown by the render that uses it.
      if (storage.remote && !options.style) void assets.fonts(fonts);
    }
    const sources = file.layers.flatMap((entry) => sourceKeys(sourceReference(entry)));
    const revisions = computeRevisions(file, layers, files.versions, new Set([key, ...sources]));
    if (!options.style) restoreMeasuredBuffers(layers, manifest, revisions.inputRevision);
    return {
      name,
      file,
      storage,
      derived,
      clientAssets: new StyleAssets(confinedStorage(storage, files.versions)),
      layers,
      background: file.background === undefined ? undefined : parseColour(file.background),
      ...revisions,
      dependencies: files.versions,
      graphicPrefixes: [...files.graphicPrefixes],
      usesFonts,
      watchers: undefined,
      manifestVersion: manifest.version,
      warnings: layers.flatMap(({ source, style }) => [...(source.warnings ?? []), ...style.warnings]),
      grids: [...new Map([WEB_MERCATOR_QUAD, ...grids].map((grid) => [grid.id, grid])).values()],
    };
  } catch (error) {
    throw inFile(error, key);
  }
}

/** A client's style may use the fonts and graphics that the map does. It must not be a way to see other files. */
function confinedStorage(storage: Storage, dependencies: ReadonlyMap<string, string>): Storage {
  const isVisible = (key: string): boolean => key.startsWith(FONT_FOLDER) || dependencies.has(key);
  return {
    location: storage.location,
    remote: storage.remote,
    read: async (key, options) => (isVisible(key) ? storage.read(key, options) : undefined),
    stat: async (key) => (isVisible(key) ? storage.stat(key) : undefined),
    list: (prefix, options) => storage.list(prefix, options),
    write: (key, body, options) => storage.write(key, body, options),
    delete: (keys) => storage.delete(keys),
  };
}

/**
 * Returns the map file, and the key of the file that defines the map. A map that is only a data file has one layer,
 * styled by `<name>.sld` if that exists.
 */
async function resolveMapFile(
  files: DependencyTracker,
  name: string,
  layer?: LayerEntry,
): Promise<{ file: MapFile; key: string }> {
  const key = `${name}.map.json`;
  const file = layer ? { layers: [layer] } : await readMapFile({ read: (wanted) => files.readObject(wanted) }, name);
  if (files.versions.get(key)) return { file, key };
  const [{ source }] = file.layers;
  const style = `${name}.sld`;
  await files.track(layer ? [style] : [source, style]);
  if (!layer && !files.versions.get(source)) {
    throw new InputError(`the file was not found, nor was ${source}`, { file: key, fault: "missing" });
  }
  return {
    file: { layers: [{ ...layer, source, style: files.versions.get(style) ? style : undefined }] },
    key: source,
  };
}

async function loadGrid(grid: string | object, files: DependencyTracker): Promise<TileGrid> {
  if (typeof grid !== "string") return parseGrid(grid, files);
  const builtIn = BUILT_IN_GRIDS.find(({ id }) => id === grid);
  if (builtIn) return builtIn;
  if (!grid.endsWith(".json")) {
    const ids = BUILT_IN_GRIDS.map(({ id }) => id);
    throw new InputError(`the grid "${grid}" is not built in, nor a .json file${suggestion(grid, ids)}`);
  }
  const key = resolveKey("", grid);
  return parseGrid(await parseJson(await files.read(key), key), files).catch((error: unknown) => {
    throw inFile(error, key);
  });
}

async function parseGrid(json: unknown, files: DependencyTracker): Promise<TileGrid> {
  const { gridFromTileMatrixSet } = await import("../crs/tile-matrix-set.ts");
  return gridFromTileMatrixSet(json, crsOptions(files));
}

function mayUseFonts({ style }: Layer): boolean {
  return symbolizersOf(style).some(mayUseFont);
}

/** A label uses a font, and so does a mark that is a glyph. */
function mayUseFont(symbolizer: Symbolizer): boolean {
  if (symbolizer.kind === "text") return true;
  const parts = expressionsOf(symbolizer).flatMap((expression) => [...nodesOf(expression)]);
  return parts.some((part) => part.kind === "literal" && typeof part.value === "string" && /^ttf:/i.test(part.value));
}
