// Decides whether a view is drawn from a layer's source or from one of its overviews.
import type { FeatureSource } from "../../sources/source.ts";
import { CacheSection } from "../compile/layer-cache.ts";
import type { QueryHints } from "../compile/query-hints.ts";
import type { FeatureLayer } from "../scene.ts";
import { createProjection } from "../transform/create-projection.ts";
import type { View } from "../view.ts";
import type { Recipe } from "./overview.ts";

/** Allows for rounding in a resolution. */
export const RESOLUTION_TOLERANCE: number = 1.001;

const PIXEL_SIZES = new CacheSection<number>(128);

/** Returns the smallest of a layer's overviews that has all that the view needs, or else the layer's source. */
export async function chooseOverview(layer: FeatureLayer, hints: QueryHints, view: View): Promise<FeatureSource> {
  if (!layer.overviews || hints.exact) return layer.source;
  const pixel = await pixelInSource(layer, view);
  const overview = layer.overviews.find(({ recipe }) => satisfies(recipe, hints, pixel));
  return (await overview?.open()) ?? layer.source;
}

/** Returns a pixel's width in source units. It is the same for all tiles of a zoom, so they all choose alike. */
export function pixelInSource(layer: FeatureLayer, view: View): Promise<number> {
  return layer.cache.get(PIXEL_SIZES, `${view.crs.id} ${view.resolutionX} ${view.resolutionY}`, async () => {
    const { unitsPerPixel, unitsAcrossPixel } = await createProjection(layer, view, [0, 0, 1, 1]);
    return unitsAcrossPixel ?? unitsPerPixel;
  });
}

function satisfies(recipe: Recipe, hints: QueryHints, pixel: number): boolean {
  if (recipe.pixel > pixel * RESOLUTION_TOLERANCE) return false;
  if ((recipe.cut && hints.whole) || (recipe.thinned && !hints.opaque)) return false;
  const hasFeatures = recipe.filter === "" || recipe.filter === hints.overviewFilter();
  return hasFeatures && hints.columns.every((column) => recipe.columns.includes(column));
}
