// Loads one layer of a map file: opens its source, parses its style and filter, and resolves its CRS.
import { posix } from "node:path";
import { inFile, InputError } from "../base/errors.ts";
import { lazy } from "../base/lazy.ts";
import { WEB_MERCATOR_QUAD } from "../crs/grid.ts";
import { crsOfData, resolveCrs, type CrsOptions } from "../crs/lookup.ts";
import { compileFilter } from "../filter/compile.ts";
import { parseEcql } from "../filter/ecql.ts";
import type { Expression } from "../filter/expression.ts";
import { filterInCrs } from "../filter/in-crs.ts";
import { LayerCache } from "../render/compile/layer-cache.ts";
import type { Layer } from "../render/scene.ts";
import type { StyleAssets } from "../render/style-assets.ts";
import type { Compatibility } from "../render/symbols/compatibility.ts";
import { graphicKeys } from "../render/symbols/graphics/list.ts";
import { openFeatureSource, sourceKeys } from "../sources/open.ts";
import { parseReference } from "../sources/reference.ts";
import type { FeatureSource } from "../sources/source.ts";
import { resolveKey } from "../storage/keys.ts";
import type { Storage } from "../storage/storage.ts";
import { defaultStyle } from "../style/default.ts";
import { withFilters } from "../style/filters.ts";
import type { Style } from "../style/model.ts";
import { parseSld } from "../style/sld/parse.ts";
import type { DependencyTracker } from "./dependencies.ts";
import type { LayerEntry } from "./map-file-schema.ts";

const loadRasters = lazy(() => import("./load-raster-layer.ts"));

/** What all the layers of one map share while they load. */
export interface LayerContext {
  readonly files: DependencyTracker;
  readonly derived: Storage;
  readonly compatibility: Compatibility;
  readonly assets: StyleAssets;
  /** A style to use in place of the layer's own, and the workspace of its graphics and fonts. */
  readonly style?: { readonly key: string; readonly files: DependencyTracker } | undefined;
  readonly features?: Readonly<Record<string, object>> | undefined;
}

/** A layer with no name is named after its source, with a number added if that name is taken. */
export function layerNames(entries: readonly LayerEntry[]): string[] {
  const taken = new Set(entries.map(({ name }) => name));
  return entries.map(({ name, source }) => {
    if (name !== undefined) return name;
    const stem =
      /#(.+)$/.exec(source)?.[1] ??
      posix.parse(source.replaceAll("\\", "/").replace(/^graticule:.*/, "graticule")).name;
    let unique = stem;
    for (let number = 2; taken.has(unique); number++) unique = `${stem}-${number}`;
    taken.add(unique);
    return unique;
  });
}

/** Returns the source's key in the workspace. A source that is not a file is returned as it was written. */
export function sourceReference({ source }: LayerEntry): string {
  return sourceKeys(source).length === 0 ? source : resolveKey("", source);
}

export function crsOptions(files: DependencyTracker): CrsOptions {
  return {
    readGrid: async (name) =>
      (await files.readIfPresent(resolveKey("grids", name))) ?? files.readIfPresent(resolveKey("", name)),
  };
}

export async function loadLayer(entry: LayerEntry, name: string, context: LayerContext): Promise<Layer> {
  const { files, compatibility, assets } = context;
  const styleFiles = context.style?.files ?? files;
  const reference = sourceReference(entry);
  const isRaster = parseReference(reference).kind === "geotiff";
  const [source, givenStyle] = await Promise.all([
    isRaster
      ? loadRasters().then(({ openLayerRaster }) => openLayerRaster(reference, files))
      : openSource(entry, context),
    loadStyle(context.style?.key ?? entry.style, name, styleFiles),
  ]);
  const { crs: crsNames, envelope } = "schema" in source ? source.schema : source;
  const crs = entry.crs
    ? await resolveCrs(entry.crs, crsOptions(files))
    : await crsOfData(crsNames, envelope, crsOptions(files)).catch((error: unknown) => {
        throw inFile(error, source.name);
      });
  const inCrs = (filter: Expression): Promise<Expression> => filterInCrs(filter, crs, compatibility === "geoserver");
  const style = givenStyle && (await withFilters(givenStyle, inCrs));
  const parts =
    "schema" in source
      ? ({ kind: "features", source, style: style ?? defaultStyle(source.schema.geometryType, name) } as const)
      : await (await loadRasters()).rasterParts(entry, name, source, crs, style);
  const base = {
    name,
    crs,
    envelope,
    opacity: entry.opacity ?? 1,
    minScale: entry.maxzoom === undefined ? 0 : scaleAtZoom(entry.maxzoom + 0.5),
    maxScale: entry.minzoom ? scaleAtZoom(entry.minzoom - 0.5) : Infinity,
    compatibility,
    assets,
    cache: new LayerCache(),
  };
  if (parts.kind === "raster") return { ...base, ...parts };
  const filter = entry.filter === undefined ? undefined : await parseFilter(entry.filter, name, parts.source, inCrs);
  return { ...base, ...parts, filter };
}

function scaleAtZoom(zoom: number): number {
  return WEB_MERCATOR_QUAD.matrices[0].scaleDenominator / 2 ** zoom;
}

async function openSource(entry: LayerEntry, { files, derived, features }: LayerContext): Promise<FeatureSource> {
  const reference = sourceReference(entry);
  const keys = sourceKeys(reference);
  // A FlatGeobuf file's version comes with its first read, which saves a request and cannot differ from what was read.
  const isFlatGeobuf = reference.endsWith(".fgb");
  if (!isFlatGeobuf) await files.track(keys);
  const source = await openFeatureSource(files.storage, reference, {
    derived,
    features,
    options: entry.options,
    snapshot: entry.snapshot,
  });
  if (isFlatGeobuf) files.versions.set(reference, source.version);
  return source;
}

async function loadStyle(
  path: string | undefined,
  layer: string,
  files: DependencyTracker,
): Promise<Style | undefined> {
  if (path === undefined) return undefined;
  const key = resolveKey("", path);
  const style = parseSld(await files.read(key), key, { layer });
  const { keys, prefixes } = graphicKeys(style);
  await Promise.all([files.track(keys), ...prefixes.map((prefix) => files.trackGraphics(prefix))]);
  return style;
}

async function parseFilter(
  text: string,
  layer: string,
  source: FeatureSource,
  inCrs: (filter: Expression) => Promise<Expression>,
): Promise<Expression> {
  try {
    const filter = await inCrs(parseEcql(text));
    compileFilter(filter, source.schema);
    return filter;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`the filter of layer "${layer}": ${error.reason}`, { fault: error.fault });
  }
}
