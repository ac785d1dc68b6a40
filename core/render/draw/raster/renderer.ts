// Compiles a RasterSymbolizer. It starts from the colouring, and wraps that with shaded relief, the alpha band and the
// opacity. Each step may add planes before interpolation (`derive`) and consume them afterwards (`paint`).

import { InputError } from "../../../base/errors.ts";
import { NO_FEATURE } from "../../../filter/compile.ts";
import type { Scope } from "../../../filter/expression.ts";
import type { Composite, RasterSymbolizer } from "../../../style/model.ts";
import type { RasterLayer } from "../../scene.ts";
import { fade } from "../../surface/pixel.ts";
import { numberParameter, opacityParameter } from "../../symbols/parameters.ts";
import { applyAlpha, byteOf, compileColouring, type Colouring } from "./colouring.ts";
import { hillshade, shade, shadingPixel } from "./relief.ts";
import type { Sampling } from "./sampler.ts";

/** A compiled RasterSymbolizer: what to sample, and how the samples become pixels. */
export interface RasterRenderer extends Sampling {
  /** Undefined if only the shaded relief is drawn. */
  readonly colouring: Colouring | undefined;
  /** How to compute an overview that the file lacks. */
  readonly reduction: "average" | "pick";
  readonly opacity: number;
  readonly composite: Composite | undefined;
  paint(sampled: readonly Float64Array[]): Int32Array;
}

/** The part of a renderer that the steps below build up. */
type Appearance = Pick<RasterRenderer, "colouring" | "bands" | "paint" | "derive">;

export async function compileRasterRenderer(
  symbolizer: RasterSymbolizer,
  layer: RasterLayer,
  scope: Scope,
): Promise<RasterRenderer> {
  try {
    const colouring = await compileColouring(symbolizer, layer, scope);
    const { isCategorical } = colouring;
    const interpolation = layer.interpolation ?? (isCategorical ? "nearest" : "bilinear");
    const flat = isCategorical && interpolation !== "nearest" ? blendedClasses(colouring) : plain(colouring);
    const appearance = withAlphaBand(
      symbolizer.shadedRelief ? withRelief(flat, symbolizer, layer, scope) : flat,
      layer,
    );
    const { composite } = symbolizer;
    const opacity = opacityParameter(symbolizer.opacity, scope).at(NO_FEATURE) * (composite?.opacity ?? 1);
    const amount = Math.round(opacity * 255);
    const paint: RasterRenderer["paint"] =
      amount === 255 ? appearance.paint : (sampled) => appearance.paint(sampled).map((pixel) => fade(pixel, amount));
    return { ...appearance, interpolation, reduction: isCategorical ? "pick" : "average", opacity, composite, paint };
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== undefined) throw error;
    throw new InputError(error.reason, {
      file: layer.style.file,
      line: error.line ?? symbolizer.line,
      fault: error.fault,
    });
  }
}

function plain(colouring: Colouring): Appearance {
  return { colouring, bands: colouring.bands, paint: colouring.colour };
}

/** Class codes cannot be interpolated, so this colours the cells first and interpolates the colours. */
function blendedClasses(colouring: Colouring): Appearance {
  return {
    ...plain(colouring),
    derive(planes) {
      const pixels = colouring.colour(planes);
      return [0, 8, 16, 24].map((shift) =>
        planes[0].map((value, at) => (Number.isNaN(value) ? NaN : (pixels[at] >>> shift) & 255)),
      );
    },
    paint: ([red, green, blue, alphas]) =>
      new Int32Array(alphas.length).map((_, at) => {
        const alpha = byteOf(alphas[at]);
        const [first, second] = [Math.min(alpha, byteOf(red[at])), Math.min(alpha, byteOf(green[at]))];
        return first | (second << 8) | (Math.min(alpha, byteOf(blue[at])) << 16) | (alpha << 24);
      }),
  };
}

function withRelief(
  flat: Appearance,
  { shadedRelief, colourMap }: RasterSymbolizer,
  layer: RasterLayer,
  scope: Scope,
): Appearance {
  const factor = numberParameter(shadedRelief?.reliefFactor, scope, 1).at(NO_FEATURE);
  const light: NonNullable<Appearance["derive"]> = ([heights], window, level) => [
    hillshade(heights, window, level, layer, factor),
  ];
  if (shadedRelief?.brightnessOnly || !colourMap) {
    const pixelOf = shadedRelief?.brightnessOnly ? shadingPixel : greyOf;
    const paint: Appearance["paint"] = ([lights]) => new Int32Array(lights.length).map((_, at) => pixelOf(lights[at]));
    return { colouring: undefined, bands: flat.bands, derive: light, paint };
  }
  return {
    ...flat,
    derive: (planes, ...location) => [...light(planes, ...location), ...(flat.derive?.(planes, ...location) ?? planes)],
    paint([lights, ...others]) {
      const pixels = flat.paint(others);
      shade(pixels, lights);
      return pixels;
    },
  };
}

/** Maps illumination to a grey from 1 to 255, as `gdaldem hillshade` does. */
function greyOf(light: number): number {
  return Number.isNaN(light) ? 0 : (byteOf(1 + 254 * light) * 0x010101) | (255 << 24);
}

function withAlphaBand(appearance: Appearance, { source: { alpha } }: RasterLayer): Appearance {
  if (!alpha || appearance.bands.includes(alpha.band)) return appearance;
  const { derive } = appearance;
  return {
    ...appearance,
    bands: [alpha.band, ...appearance.bands],
    derive([alphas, ...others], ...location) {
      // A cell with an alpha of 0 counts as no data, so that interpolation does not fade the edge of the visible area.
      const known = alphas.map((value) => value || NaN);
      return [known, ...(derive?.(others, ...location) ?? others)];
    },
    paint([alphas, ...others]) {
      const pixels = appearance.paint(others);
      applyAlpha(pixels, alphas, alpha.opaque);
      return pixels;
    },
  };
}
