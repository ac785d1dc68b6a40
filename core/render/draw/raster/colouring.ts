// Compiles the colour steps of a RasterSymbolizer: channel selection, contrast, the colour map or palette, and gamma. A
// plane is the values of one band in a `Float64Array`, with NaN for no data.

import { InputError } from "../../../base/errors.ts";
import { suggestion } from "../../../base/suggestion.ts";
import { NO_FEATURE } from "../../../filter/compile.ts";
import type { Expression, Scope } from "../../../filter/expression.ts";
import type { RasterSource } from "../../../sources/raster/raster.ts";
import type { Contrast, RasterSymbolizer } from "../../../style/model.ts";
import type { RasterLayer } from "../../scene.ts";
import { fade, premultiply, unpremultiply } from "../../surface/pixel.ts";
import { CONVENTIONS } from "../../symbols/compatibility.ts";
import { numberParameter, textParameter } from "../../symbols/parameters.ts";
import { compileColourMap, stopsOf, type Stop } from "./colour-map.ts";
import { compileContrast, type ContrastCurve } from "./contrast.ts";

/** How the values of a raster become colours. */
export interface Colouring {
  /** The bands to read, counted from 0: one band, or the red, green and blue bands. */
  readonly bands: readonly number[];
  /** Whether the values are class codes, which must not be interpolated or averaged. */
  readonly isCategorical: boolean;
  /** The colour map's entries and its function, for the legend. Undefined if there is no colour map. */
  readonly colourMapping?: { readonly stops: readonly Stop[]; readonly pixelOf: (quantity: number) => number };
  /** Converts one plane for each of `bands` to premultiplied pixels. */
  colour(planes: readonly Float64Array[]): Int32Array;
}

const OPAQUE = 255 << 24;

/** Follows SE's order: a channel's own contrast comes before the colour map, and the symbolizer's gamma after it. */
export async function compileColouring(
  symbolizer: RasterSymbolizer,
  layer: RasterLayer,
  scope: Scope,
): Promise<Colouring> {
  const { source } = layer;
  const { colourMap, channels, contrast } = symbolizer;
  const chosen = channels?.map(({ band }) => bandNamed(band, source, scope)) ?? source.colourBands ?? [0];
  const bands = colourMap || symbolizer.shadedRelief ? (channels ? chosen.slice(0, 1) : [0]) : chosen;
  const exponentOf = (own: Contrast | undefined): number => {
    const gamma = numberParameter(own?.gamma, scope, 1).at(NO_FEATURE);
    if (!(gamma > 0)) throw new InputError(`GammaValue must be above 0, not ${gamma}`);
    return gamma ** -CONVENTIONS[layer.compatibility].gammaBrightens;
  };
  const single =
    (pixelOf: (value: number) => number): Colouring["colour"] =>
    ([plane]) =>
      colourOne(plane, pixelOf);

  if (colourMap) {
    const own = channels?.[0].contrast;
    const curve = own?.method && withExponent(await compileContrast(source, bands[0], own), exponentOf(own));
    const stops = stopsOf(colourMap, scope);
    const pixelOf = withGamma(compileColourMap(colourMap, stops), exponentOf(contrast));
    const colour = single(curve ? (value) => pixelOf(curve(value)) : pixelOf);
    return { bands, isCategorical: colourMap.type === "values", colourMapping: { stops, pixelOf }, colour };
  }
  const { palette } = source;
  if (palette && bands.length === 1 && bands[0] === 0) {
    const pixelOf = withGamma(
      (value) => pixelIn(palette, value),
      exponentOf(contrast) * exponentOf(channels?.[0].contrast),
    );
    return { bands, isCategorical: true, colour: single(pixelOf) };
  }
  const curves = await Promise.all(
    bands.map(async (band, index) => {
      const own = channels?.[index].contrast;
      return withExponent(
        await compileContrast(source, band, own?.method ? own : contrast),
        exponentOf(own) * exponentOf(contrast),
      );
    }),
  );
  return { bands, isCategorical: false, colour: (planes) => colourChannels(planes, curves) };
}

function bandNamed(expression: Expression, source: RasterSource, scope: Scope): number {
  return findBand(textParameter(expression, scope).at(NO_FEATURE).trim(), source);
}

/** Returns the index of a band that is named by its number, counted from 1, or by its description in the file. */
export function findBand(wanted: string | number, { name, bands }: RasterSource): number {
  const names = bands.map((band) => band.name ?? "");
  const band = /^\d+$/.test(String(wanted)) ? Number(wanted) - 1 : wanted ? names.indexOf(String(wanted)) : -1;
  if (band >= 0 && band < bands.length) return band;
  const hint = suggestion(String(wanted), names.filter(Boolean)) || `: it has ${bands.length}, counted from 1`;
  throw new InputError(`${name} has no band "${wanted}"${hint}`);
}

function pixelIn(palette: Uint8Array, value: number): number {
  const at = Math.round(value) * 3;
  return at >= 0 && at < palette.length ? palette[at] | (palette[at + 1] << 8) | (palette[at + 2] << 16) | OPAQUE : 0;
}

function withExponent(curve: ContrastCurve | undefined, exponent: number): ContrastCurve | undefined {
  if (exponent === 1) return curve;
  return (value) => 255 * (Math.max(0, curve ? curve(value) : value) / 255) ** exponent;
}

function withGamma(pixelOf: (value: number) => number, exponent: number): (value: number) => number {
  if (exponent === 1) return pixelOf;
  const levels = Uint8ClampedArray.from({ length: 256 }, (_, level) => 255 * (level / 255) ** exponent);
  return (value) => {
    const pixel = unpremultiply(pixelOf(value));
    const colour = levels[pixel & 255] | (levels[(pixel >> 8) & 255] << 8) | (levels[(pixel >> 16) & 255] << 16);
    return premultiply(colour | (pixel & OPAQUE));
  };
}

function colourOne(plane: Float64Array, pixelOf: (value: number) => number): Int32Array {
  const pixels = new Int32Array(plane.length);
  for (let at = 0; at < plane.length; at++) if (!Number.isNaN(plane[at])) pixels[at] = pixelOf(plane[at]);
  return pixels;
}

/** A pixel is opaque if any of its channels has a value. */
function colourChannels(planes: readonly Float64Array[], curves: readonly (ContrastCurve | undefined)[]): Int32Array {
  const pixels = new Int32Array(planes[0].length);
  curves.forEach((curve, channel) => {
    const plane = planes[channel];
    const multiplier = curves.length === 1 ? 0x010101 : 1 << (channel * 8);
    for (let at = 0; at < plane.length; at++) {
      if (Number.isNaN(plane[at])) continue;
      pixels[at] |= (byteOf(curve ? curve(plane[at]) : plane[at]) * multiplier) | OPAQUE;
    }
  });
  return pixels;
}

export function byteOf(level: number): number {
  return level > 0 ? (level < 255 ? (level + 0.5) | 0 : 255) : 0;
}

/** Multiplies each pixel by its value in an alpha band. `opaque` is the value that means fully opaque. */
export function applyAlpha(pixels: Int32Array, alphas: Float64Array, opaque: number): void {
  const scale = 255 / opaque;
  for (let at = 0; at < pixels.length; at++) pixels[at] = fade(pixels[at], byteOf(alphas[at] * scale));
}
