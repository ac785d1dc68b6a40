import { inFile, InputError, type Warning } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";
import { BUILT_IN_GRIDS, gridFromTileMatrixSet, WEB_MERCATOR_QUAD, type TileGrid } from "../crs/grid.ts";
import { parseColour } from "../filter/colour.ts";
import { nodesOf } from "../filter/inspect.ts";
import { restoreBuffers } from "../render/compile/measure.ts";
import type { FeatureLayer, Layer, Scene } from "../render/scene.ts";
import { StyleAssets } from "../render/style-assets.ts";
import { FONT_FOLDER, listFonts } from "../render/text/fonts.ts";
import { sourceKeys } from "../sources/open.ts";
import { resolveKey } from "../storage/keys.ts";
import type { FileWatcher, Storage } from "../storage/storage.ts";
import { expressionsOf } from "../style/expressions.ts";
import type { Style, Symbolizer } from "../style/model.ts";
import { areCurrent, DependencyTracker } from "./dependencies.ts";
import { parseJson } from "./json.ts";
import { crsOptions, layerNames, loadLayer, sourceReference } from "./load-layer.ts";
import { parseMapFile, type LayerEntry, type MapFile } from "./map-file.ts";
import { manifestKey, readManifest, withOverviews } from "./overview-manifest.ts";
import { hashJson, RENDERER_VERSION } from "./versions.ts";
import { derivedStorage } from "./workspace.ts";

/** One version of a map, and of all the files that it is drawn from. */
export interface LoadedMap extends Scene {
  readonly name: string;
  /** Its `layers` match the scene's one for one. */
  readonly file: MapFile;
  readonly storage: Storage;
  readonly derived: Storage;
  /** The fonts and graphics for a style that a client sends. */
  readonly clientAssets: StyleAssets;
  /** Changes with anything that can change a tile. */
  readonly revision: string;
  /** The same, apart from the features themselves. When it changes, every tile may have. */
  readonly styleRevision: string;
  /** Changes with any of its files, and not with its overviews. */
  readonly inputRevision: string;
  /** The version of each file in the workspace that was read, or "" for one that was looked for in vain. */
  readonly dependencies: ReadonlyMap<string, string>;
  /** The version of the list of its overviews, likewise. */
  readonly manifestVersion: string;
  /** How the keys begin of the graphics that the data chooses among. */
  readonly graphicPrefixes: readonly string[];
  readonly warnings: readonly Warning[];
  /** Web Mercator first. */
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
  // In a bucket, asking before it is known to matter saves a round trip.
  const earlyFonts = storage.remote ? listFonts(storage) : undefined;
  earlyFonts?.catch(() => undefined);
  const [{ file, key }, manifest] = await Promise.all([
    readMapFile(files, name, options.layer),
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
    if (usesFonts(layers)) {
      const fonts = await (earlyFonts ?? listFonts(storage));
      files.trackListed(fonts);
      // Not awaited: a fault in them is met by whatever draws with them.
      if (storage.remote && !options.style) void assets.fonts(fonts);
    }
    const styleRevision = styleRevisionOf(file, key, layers, files.versions);
    const inputRevision = hashJson([
      RENDERER_VERSION,
      [...files.versions].sort(),
      layers.map(({ source }) => source.version),
    ]);
    if (manifest.reaches?.basis === inputRevision && !options.style) {
      for (const [index, layer] of layers.entries()) {
        if (layer.kind === "features") restoreBuffers(layer, manifest.reaches.layers[index] ?? {});
      }
    }
    return {
      name,
      inputRevision,
      file,
      storage,
      derived,
      clientAssets: new StyleAssets(confinedStorage(storage, files.versions)),
      layers,
      background: file.background === undefined ? undefined : parseColour(file.background),
      styleRevision,
      revision: hashJson([styleRevision, layers.map(({ source }) => source.version)]),
      dependencies: files.versions,
      graphicPrefixes: [...files.graphicPrefixes],
      manifestVersion: manifest.version,
      warnings: layers.flatMap(({ source, style }) => [...(source.warnings ?? []), ...style.warnings]),
      grids: [...new Map([WEB_MERCATOR_QUAD, ...grids].map((grid) => [grid.id, grid])).values()],
    };
  } catch (error) {
    throw inFile(error, key);
  }
}

/** Each was posted just before its map was last found current. */
const lookouts = new WeakMap<LoadedMap, readonly (FileWatcher | undefined)[]>();

/** Whether loading the map again would give the same. */
export async function isCurrent(map: LoadedMap): Promise<boolean> {
  if (lookouts.get(map)?.every((isStill) => isStill?.())) return true;
  const { storage, derived, dependencies, graphicPrefixes } = map;
  const hasFonts = usesFonts(map.layers);
  const posted = [
    graphicPrefixes.length > 0 ? undefined : storage.watch?.([...dependencies.keys()], hasFonts ? [FONT_FOLDER] : []),
    derived.watch?.([manifestKey(map.name)], []),
  ];
  const [current, manifest] = await Promise.all([
    areCurrent(storage, dependencies, hasFonts, graphicPrefixes),
    derived.stat(manifestKey(map.name)),
  ]);
  if (!current || (manifest?.version ?? "") !== map.manifestVersion) return false;
  lookouts.set(map, posted);
  return true;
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

async function readMapFile(
  files: DependencyTracker,
  name: string,
  layer?: LayerEntry,
): Promise<{ file: MapFile; key: string }> {
  const key = `${name}.map.json`;
  const source = layer?.source;
  const bytes = source === undefined ? await files.readIfPresent(key) : undefined;
  if (bytes) return { file: await parseMapFile(bytes, key), key };
  const [data, style] = [source ?? `${name}.fgb`, `${name}.sld`];
  await files.track(source === undefined ? [data, style] : [style]);
  if (source === undefined && !files.versions.get(data)) {
    throw new InputError(`the file was not found, nor was ${data}`, { file: key, fault: "missing" });
  }
  return {
    file: { layers: [{ ...layer, source: data, style: files.versions.get(style) ? style : undefined }] },
    key: data,
  };
}

async function loadGrid(grid: string | object, files: DependencyTracker): Promise<TileGrid> {
  if (typeof grid !== "string") return gridFromTileMatrixSet(grid, crsOptions(files));
  const builtIn = BUILT_IN_GRIDS.find(({ id }) => id === grid);
  if (builtIn) return builtIn;
  if (!grid.endsWith(".json")) {
    throw new InputError(
      `the grid "${grid}" is not built in, nor a .json file${suggestion(
        grid,
        BUILT_IN_GRIDS.map(({ id }) => id),
      )}`,
    );
  }
  const key = resolveKey("", grid);
  return gridFromTileMatrixSet(await parseJson(await files.read(key), key), crsOptions(files)).catch(
    (error: unknown) => {
      throw inFile(error, key);
    },
  );
}

const fontUsers = new WeakMap<Style, boolean>();

/** Labels do, and a mark may be a glyph. */
function usesFonts(layers: readonly Layer[]): boolean {
  return layers.some(({ style }) => {
    const uses =
      fontUsers.get(style) ??
      style.featureTypeStyles.some(({ rules }) => rules.some(({ symbolizers }) => symbolizers.some(mayUseFont)));
    fontUsers.set(style, uses);
    return uses;
  });
}

function mayUseFont(symbolizer: Symbolizer): boolean {
  if (symbolizer.kind === "text") return true;
  const parts = expressionsOf(symbolizer).flatMap((expression) => [...nodesOf(expression)]);
  return parts.some((part) => part.kind === "literal" && typeof part.value === "string" && /^ttf:/i.test(part.value));
}

/** The map file counts by the keys that bear on a tile, so that a new title or schedule redraws nothing. */
function styleRevisionOf(
  file: MapFile,
  key: string,
  layers: readonly Layer[],
  versions: ReadonlyMap<string, string>,
): string {
  const data = new Set([key, ...file.layers.flatMap((entry) => sourceKeys(sourceReference(entry)))]);
  const others = [...versions].filter(([other]) => !data.has(other)).sort();
  const drawn = layers.map((layer, index) => [
    { ...file.layers[index], title: undefined },
    layer.crs.id,
    layer.kind === "features" && [layer.source.schema.geometryType, recipesOf(layer)],
  ]);
  return hashJson([RENDERER_VERSION, file.background, file.compatibility, file.grids, drawn, others]);
}

/** Columns count by name, so that a new one before them changes nothing. */
function recipesOf({ overviews, source }: FeatureLayer): string[] | undefined {
  const named = (columns: readonly number[]): string[] => columns.map((at) => source.schema.columns[at].name).sort();
  return overviews?.map(({ recipe }) => JSON.stringify({ ...recipe, columns: named(recipe.columns) })).sort();
}
