// Builds the entries of a legend, each with a title and a painted swatch. For a feature layer, rows.ts groups the
// rules, samples.ts picks the features to show, and swatch.ts paints them.
import { inFile, InputError } from "../../base/errors.ts";
import { suggestion } from "../../base/suggestion.ts";
import { TimeSlice } from "../../base/time-slice.ts";
import { NO_FEATURE } from "../../filter/compile.ts";
import { rulesOf } from "../../style/rules.ts";
import { symbolContext } from "../compile/context.ts";
import type { FeatureLayer, Layer } from "../scene.ts";
import { fade, pixelsOf } from "../surface/pixel.ts";
import type { Bitmap } from "../surface/surface.ts";
import { PIXEL_SIZE } from "../view.ts";
import type { LegendEntry, LegendSection, SwatchOptions } from "./model.ts";
import { rowsOf, titleOf } from "./rows.ts";
import { findExampleFeatures, samplesOf, type Sample } from "./samples.ts";
import { measureSwatch, paintSwatch, scaleToFit, type SwatchExtent } from "./swatch.ts";

const SWATCH_SIDE = 20;
const MAX_SWATCH_SIDE = 1024;
const MAX_ENTRIES = 2000;
export const MAX_LEGEND_PIXELS: number = 4096 * 4096;

/** Returns a section for each layer that has entries, topmost layer first. */
export async function drawLegendEntries(
  layers: readonly Layer[],
  options: SwatchOptions = {},
): Promise<LegendSection[]> {
  const { scaleDenominator: scale, rule } = options;
  const [width, height] = swatchSize(options);
  let maxEntries = Math.min(MAX_ENTRIES, Math.floor(MAX_LEGEND_PIXELS / (width * height)));
  const sections: LegendSection[] = [];
  for (const layer of layers.toReversed()) {
    if (rule === undefined && scale !== undefined && !(scale >= layer.minScale && scale < layer.maxScale)) continue;
    const entries = await drawLayerEntries(layer, options, maxEntries).catch((error: unknown) => {
      throw inFile(error, layer.style.file);
    });
    maxEntries -= entries.length;
    if (entries.length > 0) sections.push({ layer, entries });
  }
  if (rule === undefined || sections.length > 0) return sections;
  const rules = layers.flatMap(({ style }) => rulesOf(style));
  const names = rules.flatMap(({ name }) => (name && name !== rule ? [name] : []));
  throw new InputError(`there is no rule "${rule}"${suggestion(rule, names)}`, { fault: "missing" });
}

/** Returns the size of a swatch in image pixels, or throws if it is outside the limits. */
export function swatchSize({ width = SWATCH_SIDE, height = SWATCH_SIDE, ratio = 1 }: SwatchOptions): [number, number] {
  const [across, down] = [width, height].map((side) => Math.round(side * ratio));
  if ([across, down].every((side) => side >= 1 && side <= MAX_SWATCH_SIDE)) return [across, down];
  const reason = `a legend's swatch may have 1 to ${MAX_SWATCH_SIDE} pixels a side, not ${across} by ${down}`;
  throw new InputError(reason, { fault: "limit" });
}

async function drawLayerEntries(layer: Layer, options: SwatchOptions, maxEntries: number): Promise<LegendEntry[]> {
  if (layer.kind === "features") return drawFeatureEntries(layer, options, maxEntries);
  const { rasterLegendEntries } = await import("../draw/raster/legend.ts");
  const key = await rasterLegendEntries(layer, options);
  checkEntryCount(key.length, maxEntries);
  return key.map(({ paint, ...entry }) => ({
    ...entry,
    swatch: withOpacity(paint(...swatchSize(options)), layer.opacity),
  }));
}

function checkEntryCount(entries: number, maxEntries: number): void {
  if (entries <= maxEntries) return;
  const reason = `a legend may have ${MAX_ENTRIES} entries and ${MAX_LEGEND_PIXELS} pixels: ask for one scale or rule`;
  throw new InputError(reason, { fault: "limit" });
}

async function drawFeatureEntries(
  layer: FeatureLayer,
  options: SwatchOptions,
  maxEntries: number,
): Promise<LegendEntry[]> {
  // If no scale is given, one metre on the ground is one pixel.
  const { scaleDenominator = 1 / PIXEL_SIZE, ratio = 1 } = options;
  const context = symbolContext(layer, { scaleDenominator, ratio, antialias: true });
  const rows = rowsOf(layer.style, options.scaleDenominator, options.rule);
  const examples = await findExampleFeatures(layer, rows, context.scope);
  const hasAreas = layer.source.schema.geometryType?.endsWith("Polygon") ?? false;
  const contents = rows.flatMap((row) => {
    const feature = examples.get(row) ?? NO_FEATURE;
    const samples: Sample[] = options.rule === undefined ? samplesOf(row, feature, context.scope) : [{ feature }];
    const isArea = hasAreas || row.symbolizers.some(({ kind }) => kind === "polygon");
    return samples.map((sample) => ({
      ...row,
      feature: sample.feature,
      isArea,
      title: [titleOf(row), sample.title].filter(Boolean).join(": ") || layer.style.title || layer.name,
    }));
  });
  checkEntryCount(contents.length, maxEntries);

  const size = swatchSize(options);
  const timeSlice = new TimeSlice(options.signal);
  const extents: SwatchExtent[] = [];
  for (const content of contents) {
    extents.push(await measureSwatch(content, context));
    if (timeSlice.isOver()) await timeSlice.pause();
  }
  // All swatches of a layer shrink by the same factor, so that their sizes can still be compared.
  const factor = Math.min(...extents.map((extent, index) => scaleToFit(extent, contents[index].isArea, ...size)));
  const entries: LegendEntry[] = [];
  for (const [index, content] of contents.entries()) {
    const swatch = withOpacity(await paintSwatch(content, extents[index], context, factor, size), layer.opacity);
    entries.push({ name: content.rule.name, title: content.title, rule: content.rule, swatch });
    if (timeSlice.isOver()) await timeSlice.pause();
  }
  return entries;
}

function withOpacity(bitmap: Bitmap, opacity: number): Bitmap {
  const pixels = pixelsOf(bitmap).map((pixel) => fade(pixel, Math.round(opacity * 255)));
  return { ...bitmap, data: new Uint8Array(pixels.buffer) };
}
