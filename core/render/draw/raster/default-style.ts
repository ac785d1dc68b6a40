// The styles for a raster or a vector field whose layer names no style.

import { literal, type Expression } from "../../../filter/expression.ts";
import type { RasterSource } from "../../../sources/raster/raster.ts";
import { quantile, readDistribution } from "../../../sources/raster/statistics.ts";
import type { Contrast, RasterSymbolizer, Style, Symbolizer } from "../../../style/model.ts";
import { holdsBrightness } from "./contrast.ts";

/** Evenly spaced colours of viridis, by Stéfan van der Walt and Nathaniel Smith (CC0). */
const RAMP = ["#440154", "#472D7B", "#3B528B", "#2C728E", "#21918C", "#28AE80", "#5EC962", "#ADDC30", "#FDE725"];
/** The fraction of cells that a stretch ignores at each end of the range, so that outliers do not dim the rest. */
const TAIL = 0.02;
/** A band of bytes whose maximum is below this is taken for classes or measurements, not for a greyscale image. */
const MIN_IMAGE_PEAK = 128;
const BASE = { unit: "pixel", options: new Map() } as const;

/**
 * Draws an 8-bit image unchanged, and stretches a deeper colour image. Any other raster gets a ramp on its first band.
 */
export async function defaultRasterStyle(source: RasterSource, name: string): Promise<Style> {
  return styleOf({ ...BASE, kind: "raster", ...(await defaultColours(source)) }, name);
}

/** Draws arrows that grow with the speed, up to nearly the grid's spacing. */
export async function defaultFieldStyle(speeds: RasterSource, spacing: number, name: string): Promise<Style> {
  const strong = Number((quantile(await readDistribution(speeds, 0), 1 - TAIL) || 1).toPrecision(2));
  const property = (column: string): Expression => ({ kind: "property", name: column });
  const stops = [0, spacing * 0.25, strong / 2, spacing * 0.6, strong, spacing * 0.95].map((stop) => literal(stop));
  const mark = {
    kind: "mark",
    name: literal("extshape://arrow?hr=3&t=0.25&ab=0.62"),
    fill: { colour: literal("#1F2F45") },
    stroke: { colour: literal("#FFFFFF"), opacity: literal(0.6), width: literal(0.5) },
  } as const;
  const size: Expression = { kind: "call", name: "Interpolate", args: [property("speed"), ...stops] };
  return styleOf({ ...BASE, kind: "point", graphic: { symbols: [mark], size, rotation: property("rotation") } }, name);
}

function styleOf(symbolizer: Symbolizer, name: string): Style {
  return {
    file: `${name}.sld`,
    name: "default",
    featureTypeStyles: [{ rules: [{ symbolizers: [symbolizer] }] }],
    warnings: [],
  };
}

async function defaultColours(source: RasterSource): Promise<Pick<RasterSymbolizer, "channels" | "colourMap">> {
  const { colourBands, palette } = source;
  if (palette || (colourBands && holdsBrightness(source, colourBands[0]))) return {};
  if (colourBands) {
    const channels = colourBands.map(async (band) => ({
      band: literal(band + 1),
      contrast: stretchOf(await usualRange(source, band)),
    }));
    return { channels: await Promise.all(channels) };
  }
  if (holdsBrightness(source, 0) && quantile(await readDistribution(source, 0), 1) >= MIN_IMAGE_PEAK) return {};
  const [least, most] = await usualRange(source, 0);
  const step = roundStep((most - least) / (RAMP.length - 1) || 1);
  const first = Math.round(least / step);
  const count = Math.max(1, Math.round(most / step) - first);
  const entries = Array.from({ length: count + 1 }, (_, index) => ({
    quantity: literal(Number(((first + index) * step).toPrecision(12))),
    colour: {
      kind: "call",
      name: "Interpolate",
      args: [literal((index / count) * (RAMP.length - 1)), ...RAMP_STOPS],
    } as const,
  }));
  return { colourMap: { type: "ramp", entries } };
}

const RAMP_STOPS = [...RAMP.flatMap((colour, index) => [literal(index), literal(colour)]), literal("color")];

async function usualRange(source: RasterSource, band: number): Promise<number[]> {
  const distribution = await readDistribution(source, band);
  const [least, most] = [TAIL, 1 - TAIL].map((fraction) => quantile(distribution, fraction));
  return least < most ? [least, most] : [quantile(distribution, 0), quantile(distribution, 1)];
}

function stretchOf([least, most]: readonly number[]): Contrast {
  return { method: "normalize", options: new Map(Object.entries({ minvalue: String(least), maxvalue: String(most) })) };
}

/** Rounds up to 1, 2 or 5 times a power of ten. */
function roundStep(step: number): number {
  const power = 10 ** Math.floor(Math.log10(step));
  return power * ([1, 2, 5].find((factor) => factor * power >= step) ?? 10);
}
