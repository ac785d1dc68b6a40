import type { SKRSContext2D } from "@napi-rs/canvas";
import { InputError } from "../../base/errors.ts";
import { premultiply } from "./pixel.ts";
import { skia } from "./skia.ts";
import type { Drawable } from "./surface.ts";

/** A figure as pixels. `left` and `top` are from the pixel that its origin lies in. */
export interface Sprite {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  readonly pixels: Int32Array;
}

const MAX_SPRITE_SIDE = 4096;
const CACHE_BYTES = 32 * 2 ** 20;
const SCRATCH_SIDE = 128;
/** Half a degree moves the end of a figure 200 px long by under a pixel. */
const ANGLE_STEPS = 720;

let cache = new WeakMap<Drawable, Map<number, Sprite>>();
let cachedBytes = 0;
let scratch: SKRSContext2D | undefined;

/** The figure with its origin `stepX` and `stepY` of its steps into a pixel. */
export function renderSprite(drawable: Drawable, subpixelX: number, subpixelY: number, angle: number): Sprite {
  const angleStep =
    angle === 0
      ? 0
      : ((Math.round((angle / (2 * Math.PI)) * ANGLE_STEPS) % ANGLE_STEPS) + ANGLE_STEPS) % ANGLE_STEPS || 0;
  const key = (angleStep * drawable.subpixels + subpixelY) * drawable.subpixels + subpixelX;
  const known = cache.get(drawable)?.get(key);
  if (known) return known;

  const sprite = rasterize(
    drawable,
    subpixelX / drawable.subpixels,
    subpixelY / drawable.subpixels,
    (angleStep / ANGLE_STEPS) * 2 * Math.PI,
  );
  cachedBytes += sprite.pixels.byteLength + 256;
  if (cachedBytes > CACHE_BYTES) {
    cache = new WeakMap();
    cachedBytes = 0;
  }
  cache.set(drawable, (cache.get(drawable) ?? new Map<number, Sprite>()).set(key, sprite));
  return sprite;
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
