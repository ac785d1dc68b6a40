// Composes a map for one request: its layers with another style, variables or a filter, over a background. Each
// function returns a copy. The copy shares the layer's cache, so it costs no more reading than the layer does.
import { posix } from "node:path";
import { InputError } from "../base/errors.ts";
import { compileFilter } from "../filter/compile.ts";
import type { Expression } from "../filter/expression.ts";
import { filterInCrs } from "../filter/in-crs.ts";
import type { Layer, Scene } from "../render/scene.ts";
import type { Colour } from "../render/surface/surface.ts";
import { withFilters } from "../style/filters.ts";
import type { Style } from "../style/model.ts";
import { parseSld } from "../style/sld/parse.ts";
import type { LoadedMap } from "./load.ts";
import { isMapName } from "./workspace.ts";

/** Draws a layer in a style that a client sent. That style can use only the fonts and graphics that the map does. */
export function withClientStyle(map: LoadedMap, layer: Layer, style: Style): Promise<Layer> {
  return withStyle({ ...layer, assets: map.clientAssets }, style);
}

/**
 * Draws a layer in the SLD file of this name: beside its own style, in `styles/` or at the root. Returns undefined if
 * there is no such file.
 */
export async function withStoredStyle(map: LoadedMap, layer: Layer, name: string): Promise<Layer | undefined> {
  const own = posix.parse(layer.style.file);
  if (name === own.name || name === layer.style.name) return layer;
  if (!isMapName(name)) return undefined;
  for (const folder of new Set([own.dir, "styles", ""])) {
    const key = posix.join(folder, `${name}.sld`);
    const stored = await map.storage.read(key);
    if (stored) return withStyle(layer, parseSld(stored.bytes, key, { layer: layer.name }));
  }
  return undefined;
}

/** Sets the variables that styles and filters read with `env`, and the parameters of a SQL view. */
export function withVariables(layer: Layer, env: Readonly<Record<string, string>>): Layer {
  if (layer.kind === "features") layer.source.checkVariables?.(env);
  return { ...layer, env, isComposed: true };
}

/** Filters the layers that have the filter's attributes, and leaves the others whole. It must fit at least one. */
export async function withFilter(layers: readonly Layer[], filter: Expression): Promise<Layer[]> {
  const errors: InputError[] = [];
  const filtering = layers.map((layer) =>
    filterLayer(layer, filter).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      errors.push(error);
      return layer;
    }),
  );
  const filtered = await Promise.all(filtering);
  if (errors.length === layers.length) throw errors[0];
  return filtered;
}

/** Puts layers over a map's background colour, which in turn lies over the opaque colour that a request asks for. */
export function composeScene(
  layers: readonly Layer[],
  background: Colour | undefined,
  under: Colour | undefined,
): Scene {
  if (!background || !under) return { background: background ?? under, layers };
  const mix = (channel: "red" | "green" | "blue"): number =>
    Math.round(background[channel] * background.alpha + under[channel] * (1 - background.alpha));
  return { background: { red: mix("red"), green: mix("green"), blue: mix("blue"), alpha: 1 }, layers };
}

async function withStyle(layer: Layer, style: Style): Promise<Layer> {
  return { ...layer, style: await withFilters(style, (filter) => inCrsOf(layer, filter)), isComposed: true };
}

async function filterLayer(layer: Layer, written: Expression): Promise<Layer> {
  if (layer.kind !== "features") throw new InputError("a raster has no features to filter");
  const filter = await inCrsOf(layer, written);
  // Compiling finds unknown columns and functions now, while the error can still name the request's parameter.
  compileFilter(filter, { columns: layer.source.schema.columns, env: layer.env });
  const earlier = layer.requestFilter;
  return { ...layer, requestFilter: earlier ? { kind: "and", operands: [earlier, filter] } : filter };
}

function inCrsOf({ crs, compatibility }: Layer, filter: Expression): Promise<Expression> {
  return filterInCrs(filter, crs, compatibility === "geoserver");
}
