// Shaded relief: computes a hillshade from heights by Horn's method, as `gdaldem hillshade` does, and applies it to
// colours.

import { RADIANS } from "../../../crs/datum.ts";
import { definitionOf } from "../../../crs/projection.ts";
import type { Level, Window } from "../../../sources/raster/raster.ts";
import { fade, over } from "../../surface/pixel.ts";
import { fromCells, type ReferencedRaster } from "./cells.ts";

/** The unit vector to the sun, which is in the north-west and 45° high, as in `gdaldem hillshade`. */
const [SUN_EAST, SUN_NORTH, SUN_UP] = [-0.5, 0.5, Math.SQRT1_2];
/** The opacity of black on the darkest slope, and of white on the lightest. */
const [SHADOW, HIGHLIGHT] = [0.7, 0.35];
/** Keeps the width of cells at a pole above zero. */
const MIN_COSINE = 0.01;

/**
 * Returns the illumination of each cell, from 0 to 1. Heights times `factor` must be in metres. Cells on the window's
 * edge, and cells with no data, get NaN.
 */
export function hillshade(
  heights: Float64Array,
  window: Window,
  level: Level,
  { source, crs }: ReferencedRaster,
  factor: number,
): Float64Array {
  const { width, height } = window;
  const { transform } = source;
  const light = new Float64Array(heights.length).fill(NaN);
  const { projection } = definitionOf(crs);
  const isAngular = projection.worldWidth !== undefined && projection.worldWidth < 1000;
  const [xAcross, yAcross] = [transform[1] * level.scaleX, transform[4] * level.scaleX];
  const [xDown, yDown] = [transform[2] * level.scaleY, transform[5] * level.scaleY];
  const perUnit = factor / 8 / (xAcross * yDown - xDown * yAcross) / crs.metresPerUnit;

  for (let row = 1; row < height - 1; row++) {
    const [, y] = fromCells(transform, source.levels[0].width / 2, (window.top + row + 0.5) * level.scaleY);
    const cosine = isAngular
      ? Math.max(MIN_COSINE, Math.cos(((y * 360) / (projection.worldWidth ?? 360)) * RADIANS))
      : 1;
    for (let at = row * width + 1, end = at + width - 2; at < end; at++) {
      if (Number.isNaN(heights[at])) continue;
      const falling = rise(heights, at, width + 1);
      const rising = rise(heights, at, 1 - width);
      const across = falling + rising + 2 * rise(heights, at, 1);
      const down = falling - rising + 2 * rise(heights, at, width);
      const east = ((across * yDown - down * yAcross) * perUnit) / cosine;
      const north = (down * xAcross - across * xDown) * perUnit;
      light[at] = Math.max(
        0,
        (SUN_UP - east * SUN_EAST - north * SUN_NORTH) / Math.sqrt(1 + east * east + north * north),
      );
    }
  }
  return light;
}

/** Returns the height difference between two opposite neighbours of a cell. A missing neighbour is extrapolated. */
function rise(heights: Float64Array, at: number, step: number): number {
  const whole = heights[at + step] - heights[at - step];
  if (!Number.isNaN(whole)) return whole;
  return 2 * (heights[at + step] - heights[at] || heights[at] - heights[at - step] || 0);
}

/** Returns translucent black for a shaded slope, translucent white for a lit one, and transparent for level ground. */
export function shadingPixel(light: number): number {
  if (light < SUN_UP) return Math.round(((SUN_UP - Math.max(0, light)) / SUN_UP) * SHADOW * 255) << 24;
  return light > SUN_UP
    ? Math.imul(Math.round(((Math.min(1, light) - SUN_UP) / (1 - SUN_UP)) * HIGHLIGHT * 255), 0x01010101)
    : 0;
}

/** Composites the shading over each pixel, without changing the pixel's alpha. */
export function shade(pixels: Int32Array, light: Float64Array): void {
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at];
    const alpha = pixel >>> 24;
    const shading = shadingPixel(light[at]);
    if (alpha === 255) pixels[at] = over(shading, pixel);
    else if (alpha > 0)
      pixels[at] = ((fade(shading, alpha) + fade(pixel, 255 - (shading >>> 24))) & 0xffffff) | (alpha << 24);
  }
}
