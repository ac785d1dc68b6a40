import type { FeatureSource } from "../../sources/source.ts";
import { filterKey, type QueryHints } from "../compile/query-hints.ts";
import type { FeatureLayer } from "../scene.ts";
import { createProjection } from "../transform/project.ts";
import type { View } from "../view.ts";
import type { Overview, Recipe } from "./overview.ts";

interface Choice extends Pick<View, "crs" | "resolutionX" | "resolutionY"> {
  readonly overview: Overview | undefined;
}

/** Allows for rounding in the resolution. */
export const SLACK: number = 1.001;

/** A demand is of one layer at one scale, and so is mostly asked about with the same pixel again. */
const choices = new WeakMap<QueryHints, Choice>();

/** The first of a layer's overviews that will do for a view, or else its source. */
export async function chooseOverview(layer: FeatureLayer, hints: QueryHints, view: View): Promise<FeatureSource> {
  if (!layer.overviews || hints.exact) return layer.source;
  const { crs, resolutionX, resolutionY } = view;
  let choice = choices.get(hints);
  if (choice?.crs !== crs || choice.resolutionX !== resolutionX || choice.resolutionY !== resolutionY) {
    const pixel = await pixelInSource(layer, view);
    const overview = layer.overviews.find(({ recipe }) => serves(recipe, hints, pixel));
    choices.set(hints, (choice = { crs, resolutionX, resolutionY, overview }));
  }
  return (await choice.overview?.open()) ?? layer.source;
}

/** A pixel's width in source units. It is the same for all tiles of a zoom, so they all choose alike. */
export async function pixelInSource(layer: FeatureLayer, view: View): Promise<number> {
  const { unitsPerPixel, unitsAcrossPixel } = await createProjection(layer, view, [0, 0, 1, 1]);
  return unitsAcrossPixel ?? unitsPerPixel;
}

function serves(recipe: Recipe, hints: QueryHints, pixel: number): boolean {
  if (recipe.pixel > pixel * SLACK || (recipe.cut && hints.whole) || (recipe.thinned && !hints.opaque)) return false;

  return (
    (recipe.filter === "" || recipe.filter === filterKey(hints.filter)) &&
    hints.columns.every((column) => recipe.columns.includes(column))
  );
}
