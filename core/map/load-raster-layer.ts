// Loads a layer whose source is a GeoTIFF, either as an image or as a vector field such as wind.
import * as v from "valibot";
import { inFile, InputError } from "../base/errors.ts";
import type { Crs } from "../crs/crs.ts";
import { findBand } from "../render/draw/raster/colouring.ts";
import { defaultFieldStyle, defaultRasterStyle } from "../render/draw/raster/default-style.ts";
import { SKIA_DECODER } from "../render/draw/raster/image-decoder.ts";
import { vectorField, vectorFieldSample } from "../render/draw/raster/vector-field.ts";
import type { FeatureLayer, RasterLayer } from "../render/scene.ts";
import { checkOptions } from "../sources/options.ts";
import { openRaster } from "../sources/raster/open.ts";
import type { RasterSource } from "../sources/raster/raster.ts";
import { componentsOf, speedsOf, type VectorBands } from "../sources/raster/vector-field.ts";
import type { Style } from "../style/model.ts";
import { symbolizersOf } from "../style/rules.ts";
import type { DependencyTracker } from "./dependencies.ts";
import type { LayerEntry } from "./map-file-schema.ts";

/** The parts of a layer that depend on whether its GeoTIFF is drawn as an image or as a vector field. */
export type RasterParts =
  | Pick<RasterLayer, "kind" | "source" | "style" | "interpolation">
  | Pick<FeatureLayer, "kind" | "source" | "style" | "field">;

const DEFAULT_SPACING = 32;

const band = v.optional(v.union([v.number(), v.string()]));
const OPTIONS = {
  u: band,
  v: band,
  speed: band,
  towards: band,
  from: band,
  spacing: v.optional(v.pipe(v.number(), v.minValue(4), v.maxValue(1024))),
};

export async function openLayerRaster(key: string, files: DependencyTracker): Promise<RasterSource> {
  const source = await openRaster(files.storage, key, {
    imageDecoder: SKIA_DECODER,
    readIfPresent: (other) => files.readIfPresent(other),
  });
  files.versions.set(key, source.version);
  return source;
}

/**
 * If the options name two bands, the layer is a vector field. A field is drawn as points, or as a raster of speeds if
 * the style has only raster symbolizers.
 */
export async function rasterParts(
  { options, filter, interpolation }: LayerEntry,
  name: string,
  source: RasterSource,
  crs: Crs,
  givenStyle: Style | undefined,
): Promise<RasterParts> {
  const { spacing = DEFAULT_SPACING, vectors } = readOptions(options, source);
  const components = vectors && componentsOf(source, vectors);
  const symbolizers = givenStyle && symbolizersOf(givenStyle);
  if (components && !symbolizers?.every(({ kind }) => kind === "raster")) {
    const raster = { source: components, crs };
    const style = givenStyle ?? (await defaultFieldStyle(speedsOf(components), spacing, name));
    return { kind: "features", source: vectorFieldSample(raster), field: vectorField(raster, spacing), style };
  }
  if (filter !== undefined) throw new InputError(`layer "${name}" is a raster, which has no features to filter`);
  const drawn = components ? speedsOf(components) : source;
  return { kind: "raster", source: drawn, interpolation, style: givenStyle ?? (await defaultRasterStyle(drawn, name)) };
}

function readOptions(options: unknown, source: RasterSource): { spacing?: number | undefined; vectors?: VectorBands } {
  try {
    const { spacing, ...named } = checkOptions(OPTIONS, options);
    const given = Object.keys(named).sort().join();
    if (given === "" && spacing === undefined) return {};
    const form = ({ "u,v": "components", "speed,towards": "towards", "from,speed": "from" } as const)[given];
    if (!form)
      throw new InputError('a vector field needs the options "u" and "v", or "speed" with "towards" or "from"');
    const [first, second] = [named.u ?? named.speed, named.v ?? named.towards ?? named.from].map((each) =>
      findBand(each ?? "", source),
    );
    return { spacing, vectors: { form, bands: [first, second] } };
  } catch (error) {
    throw inFile(error, source.name);
  }
}
