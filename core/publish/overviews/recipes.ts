// Works out which overviews a layer's style needs, from the query hints of its plan at each zoom.
import { HALF_WORLD, type Crs } from "../../crs/crs.ts";
import type { Expression } from "../../filter/expression.ts";
import { variablesOf } from "../../filter/inspect.ts";
import { planLayer } from "../../render/compile/plan.ts";
import { filterKey, type QueryHints } from "../../render/compile/query-hints.ts";
import { pixelInSource, RESOLUTION_TOLERANCE } from "../../render/query/choose-overview.ts";
import type { Recipe } from "../../render/query/overview.ts";
import type { FeatureLayer } from "../../render/scene.ts";
import type { View } from "../../render/view.ts";

/** A series of overviews that differ only in their pixel size. */
export interface Series {
  readonly filter: Expression | undefined;
  /** The recipe that the overviews share, with a `pixel` of 0. */
  readonly recipe: Recipe;
  /** The pixel size of each overview, coarsest first. */
  readonly pixels: readonly number[];
}

/** In the coarsest overview, all the data spans about this many pixels. That is quick to draw at any lower zoom. */
const MIN_PIXELS_ACROSS = 64;

/** Returns the series that a layer needs at pixel ratios 1 and 2. `views` holds one view for each zoom. */
export async function seriesFor(layer: FeatureLayer, views: readonly View[]): Promise<Series[]> {
  const [west, south, east, north] = layer.envelope ?? [0, 0, 0, 0];
  const coarsest = Math.max(east - west, north - south) / MIN_PIXELS_ACROSS;
  const all = new Map<string, Series>();
  for (const view of views) {
    const plan = await planLayer(layer, view);
    const hasObstacles = plan.symbolizers.some((symbolizer) => symbolizer.isLabelObstacle);
    const allHints = hasObstacles ? [plan.allHints] : [plan.paintHints, plan.labelHints];
    const pixel = Math.min(await pixelInSource(layer, view), coarsest);
    for (const hints of allHints) {
      if (!hints || hints.exact || !(pixel > 0)) continue;
      const series = seriesOf(hints, [snapToZoomPixel(pixel, layer.crs), snapToZoomPixel(pixel / 2, layer.crs)]);
      const key = JSON.stringify({ ...series.recipe, columns: undefined });
      all.set(key, merged(series, all.get(key) ?? series));
    }
  }
  // The series without a filter come first, since they can stand in for the others.
  return [...all.values()].sort((a, b) => Number(a.filter !== undefined) - Number(b.filter !== undefined));
}

function seriesOf(hints: QueryHints, pixels: readonly number[]): Series {
  // A request can set a variable, so a filter that reads a variable does not tell in advance which features are drawn.
  const filter = hints.filter && variablesOf(hints.filter).length === 0 ? hints.filter : undefined;
  const { columns, whole, opaque } = hints;
  return { filter, recipe: { filter: filterKey(filter), columns, pixel: 0, cut: !whole, thinned: opaque }, pixels };
}

function merged(a: Series, b: Series): Series {
  const columns = [...new Set([...a.recipe.columns, ...b.recipe.columns])].sort((first, second) => first - second);
  const pixels = [...new Set([...a.pixels, ...b.pixels])].sort((first, second) => second - first);
  return { filter: a.filter, recipe: { ...a.recipe, columns }, pixels };
}

/** Rounds a pixel size down to that of a Web Mercator zoom on the equator. */
function snapToZoomPixel(pixel: number, { metresPerUnit }: Crs): number {
  const atZoomOne = HALF_WORLD / 256 / metresPerUnit;
  return atZoomOne * 2 ** Math.floor(Math.log2((pixel * RESOLUTION_TOLERANCE) / atZoomOne));
}
