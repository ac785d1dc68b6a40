// Builds the legend entries of a raster layer, from its colour map, its palette or its range of greys.

import { quantile, readDistribution } from "../../../sources/raster/statistics.ts";
import type { ColourMap, RasterSymbolizer, Rule } from "../../../style/model.ts";
import { inScale } from "../../../style/rules.ts";
import type { LegendEntry, SwatchOptions } from "../../legend/model.ts";
import type { RasterLayer } from "../../scene.ts";
import { fade } from "../../surface/pixel.ts";
import type { Bitmap } from "../../surface/surface.ts";
import { PIXEL_SIZE } from "../../view.ts";
import type { Stop } from "./colour-map.ts";
import type { Colouring } from "./colouring.ts";
import { holdsBrightness } from "./contrast.ts";
import { passesFilter, scopeOf } from "./plan.ts";
import { compileRasterRenderer } from "./renderer.ts";

interface RasterLegendEntry extends Omit<LegendEntry, "swatch"> {
  readonly paint: (width: number, height: number) => Bitmap;
}

/** A row of the legend. `pixelAt` returns the swatch's colour at a fraction of its height from the top. */
interface Row {
  readonly title: string;
  readonly pixelAt: (fraction: number) => number;
}

/** A palette with more colours in use is taken for an image, and gets no legend. */
const MAX_CLASSES = 32;
const GREY_STEPS = [0, 0.25, 0.5, 0.75, 1];

/** The swatches of a ramp form one continuous gradient, and each has its own quantity's colour in its middle. */
export async function rasterLegendEntries(layer: RasterLayer, options: SwatchOptions): Promise<RasterLegendEntry[]> {
  const { scaleDenominator } = options;
  const scope = scopeOf(layer, scaleDenominator ?? 1 / PIXEL_SIZE);
  const isShown = (rule: Rule): boolean =>
    options.rule === undefined
      ? rule.inclusion !== "mapOnly" &&
        (scaleDenominator === undefined || inScale(rule, scaleDenominator)) &&
        passesFilter(rule, scope)
      : rule.name === options.rule;
  const rules = layer.style.featureTypeStyles
    .flatMap((each) => (each.inclusion === "mapOnly" ? [] : each.rules))
    .filter(isShown);
  const entries: RasterLegendEntry[] = [];
  for (const rule of rules) {
    for (const symbolizer of rule.symbolizers) {
      if (symbolizer.kind !== "raster" || symbolizer.inclusion === "mapOnly") continue;
      const { colouring, opacity } = await compileRasterRenderer(symbolizer, layer, scope);
      const rows = colouring && (await rowsOf(colouring, symbolizer, layer));
      for (const { title, pixelAt } of rows ?? []) {
        entries.push({
          name: rule.name,
          title,
          rule,
          paint: (width, height) => swatchOf(pixelAt, opacity, width, height),
        });
      }
    }
  }
  return entries;
}

/** Returns no rows for a colour image, whose colours have no meaning to explain. */
async function rowsOf(
  { bands, colourMapping, isCategorical, colour }: Colouring,
  { colourMap }: RasterSymbolizer,
  { source }: RasterLayer,
): Promise<Row[]> {
  const unit = source.bands[bands[0]].unit;
  if (colourMapping && colourMap) return rowsOfMap(colourMap, colourMapping.stops, colourMapping.pixelOf, unit);
  if (bands.length > 1) return [];
  const pixelOf = (value: number): number => colour([Float64Array.of(value)])[0];
  const distribution = await readDistribution(source, bands[0]);
  if (isCategorical) {
    const classes = [...new Set(distribution.values)];
    return classes.length > MAX_CLASSES
      ? []
      : classes.map((value) => ({ title: String(value), pixelAt: () => pixelOf(value) }));
  }
  const [least, most] = holdsBrightness(source, bands[0])
    ? [0, 255]
    : [quantile(distribution, 0), quantile(distribution, 1)];
  const steps = [...new Set(GREY_STEPS.map((fraction) => Number((least + (most - least) * fraction).toPrecision(4))))];
  return rampRows(
    steps.map((quantity) => ({ quantity, label: undefined })),
    pixelOf,
    unit,
  );
}

function rowsOfMap(
  { type, includesUpperEnd }: ColourMap,
  stops: readonly Stop[],
  pixelOf: (value: number) => number,
  unit?: string,
): Row[] {
  const isVisible = (_: Row, index: number): boolean => stops[index].alpha > 0 || stops[index].label !== undefined;
  if (type === "ramp") {
    // If several entries have labels, the unlabelled entries only shape the ramp and get no row.
    const labelled = stops.filter(({ label }) => label !== undefined);
    return labelled.length > 1 ? rampRows(labelled, pixelOf, unit) : rampRows(stops, pixelOf, unit).filter(isVisible);
  }
  const rows = stops.map(({ quantity, label }, index): Row => {
    if (type === "values") return { title: label ?? withUnit(quantity, unit), pixelAt: () => pixelOf(quantity) };
    const lower = stops[index - 1]?.quantity ?? -Number.MAX_VALUE;
    const [below, above] = includesUpperEnd ? ["≤", ">"] : ["<", "≥"];
    const range =
      index === 0
        ? `${below} ${quantity}`
        : quantity === Number.MAX_VALUE
          ? `${above} ${lower}`
          : `${lower} – ${quantity}`;
    return { title: label ?? withUnit(range, unit), pixelAt: () => pixelOf(lower / 2 + quantity / 2) };
  });
  return rows.filter(isVisible);
}

function rampRows(
  stops: readonly Pick<Stop, "quantity" | "label">[],
  pixelOf: (value: number) => number,
  unit?: string,
): Row[] {
  return stops.map(({ quantity, label }, index) => ({
    title: label ?? withUnit(quantity, unit),
    pixelAt(fraction) {
      const neighbour = stops[fraction < 0.5 ? index - 1 : index + 1]?.quantity ?? quantity;
      return pixelOf(quantity + (neighbour - quantity) * Math.abs(fraction - 0.5));
    },
  }));
}

function withUnit(value: number | string, unit: string | undefined): string {
  return unit ? `${value} ${unit}` : String(value);
}

function swatchOf(pixelAt: Row["pixelAt"], opacity: number, width: number, height: number): Bitmap {
  const pixels = new Int32Array(width * height);
  for (let row = 0; row < height; row++) {
    pixels.fill(fade(pixelAt((row + 0.5) / height), Math.round(opacity * 255)), row * width, (row + 1) * width);
  }
  return { width, height, data: new Uint8Array(pixels.buffer) };
}
