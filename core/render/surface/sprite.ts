// Rasterizes drawables to sprites and caches them, so that a repeated symbol is drawn once and then only copied.

import type { SKRSContext2D } from "@napi-rs/canvas";
import { InputError } from "../../base/errors.ts";
import { MemoryCache } from "../../base/memory-cache.ts";
import { premultiply } from "./pixel.ts";
import { skia } from "./skia.ts";
import type { Drawable } from "./surface.ts";

/** A drawable as pixels. `left` and `top` are relative to the pixel that holds the drawable's origin. */
export interface Sprite {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  readonly pixels: Int32Array;
}

const MAX_SPRITE_SIDE = 4096;
/** A style can make any number of sprites. This cap keeps them from evicting data, which costs more to fetch again. */
const MAX_CACHE_BYTES = 32 * 2 ** 20;
/** Roughly what a cached sprite costs apart from its pixels. */
const SPRITE_OVERHEAD_BYTES = 256;
const SCRATCH_SIDE = 128;
/** Angles are rounded to half a degree, which moves the end of a symbol 200 px long by under a pixel. */
const ANGLE_STEPS = 720;

// All the sprites are a single entry in the shared memory budget, and are dropped together. A look-up, which happens
// for every symbol drawn, therefore builds no key and does not touch the budget.
const budget = new MemoryCache<undefined>();
let cache = new WeakMap<Drawable, Map<number, Sprite>>();
let cachedBytes = 0;
let scratch: SKRSContext2D | undefined;

/** Returns a cached sprite, or draws it. Its origin is (subpixelX, subpixelY) / `drawable.subpixels` into a pixel. */
export function renderSprite(drawable: Drawable, subpixelX: number, subpixelY: number, angle: number): Sprite {
  const { subpixels } = drawable;
  const angleStep = angle === 0 ? 0 : nearestAngleStep(angle);
  const key = (angleStep * subpixels + subpixelY) * subpixels + subpixelX;
  const known = cache.get(drawable)?.get(key);
  if (known) return known;

  const roundedAngle = (angleStep / ANGLE_STEPS) * 2 * Math.PI;
  const sprite = rasterize(drawable, subpixelX / subpixels, subpixelY / subpixels, roundedAngle);
  const bytes = sprite.pixels.byteLength + SPRITE_OVERHEAD_BYTES;
  if (cachedBytes + bytes > MAX_CACHE_BYTES) clearCache();
  cache.set(drawable, (cache.get(drawable) ?? new Map<number, Sprite>()).set(key, sprite));
  cachedBytes += bytes;
  budget.set("sprites", undefined, cachedBytes, clearCache);
  return sprite;
}

function clearCache(): void {
  cache = new WeakMap();
  cachedBytes = 0;
}

/** An angle that is not a number counts as 0. */
function nearestAngleStep(angle: number): number {
  const step = Math.round((angle / (2 * Math.PI)) * ANGLE_STEPS);
  return ((step % ANGLE_STEPS) + ANGLE_STEPS) % ANGLE_STEPS || 0;
}

function rasterize(drawable: Drawable, x: number, y: number, angle: number): Sprite {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const corners = [drawable.left, drawable.right].flatMap((u) => [drawable.top, drawable.bottom].map((v) => [u, v]));
  const xs = corners.map(([u, v]) => x + u * cos - v * sin);
  const ys = corners.map(([u, v]) => y + u * sin + v * cos);
  const left = Math.floor(Math.min(...xs));
  const top = Math.floor(Math.min(...ys));
  const width = Math.max(1, Math.ceil(Math.max(...xs)) - left);
  const height = Math.max(1, Math.ceil(Math.max(...ys)) - top);
  if (!(width <= MAX_SPRITE_SIDE && height <= MAX_SPRITE_SIDE)) {
    const reason = `a symbol of ${width} by ${height} pixels is over the limit of ${MAX_SPRITE_SIDE} a side`;
    throw new InputError(reason, { fault: "limit" });
  }

  const own = drawable.rasterize?.(width, height, x - left, y - top, angle);
  if (own) return { left, top, width, height, pixels: own };
  const context = blankContext(width, height);
  context.translate(x - left, y - top);
  context.rotate(angle);
  drawable.draw(context);
  const { data } = context.getImageData(0, 0, width, height);
  const pixels = new Int32Array(data.buffer, data.byteOffset, width * height).map(premultiply);
  return { left, top, width, height, pixels };
}

function blankContext(width: number, height: number): SKRSContext2D {
  if (width > SCRATCH_SIDE || height > SCRATCH_SIDE) return skia().createCanvas(width, height).getContext("2d");
  scratch ??= skia().createCanvas(SCRATCH_SIDE, SCRATCH_SIDE).getContext("2d");
  scratch.reset();
  return scratch;
}
