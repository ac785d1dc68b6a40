// Applies an opacity to each shape as it is painted. Overlapping shapes show through each other, unlike those on an
// offscreen surface that is merged with an opacity.

import { fade, pixelsOf } from "./pixel.ts";
import type { Drawable, Paint, Surface } from "./surface.ts";

/** Keeps each faded drawable, because sprites are cached by the identity of their drawable. */
const fadedDrawables = new WeakMap<Drawable, Map<number, Drawable>>();

/** Returns a surface that forwards every call to `surface`, with the opacity multiplied by `opacity`. */
export function withOpacity(surface: Surface, opacity: number): Surface {
  return {
    mode: surface.mode,
    isVector: surface.isVector,
    fill: (path, paint, rule) => surface.fill(path, fadePaint(paint, opacity), rule),
    stroke: (path, pen) => surface.stroke(path, { ...pen, paint: fadePaint(pen.paint, opacity) }),
    drawSymbol: (drawable, x, y, angle) => surface.drawSymbol(fadeDrawable(drawable, opacity), x, y, angle),
    blit(bitmap, left, top) {
      const pixels = pixelsOf(bitmap).map((pixel) => fade(pixel, Math.round(opacity * 255)));
      surface.blit({ ...bitmap, data: new Uint8Array(pixels.buffer) }, left, top);
    },
    createOffscreen: () => surface.createOffscreen(),
    merge: (offscreen, composite) =>
      surface.merge(offscreen, {
        mode: composite?.mode ?? "source-over",
        opacity: (composite?.opacity ?? 1) * opacity,
      }),
  };
}

function fadePaint(paint: Paint, opacity: number): Paint {
  if (paint.kind === "pattern") return { kind: "pattern", cell: fadeDrawable(paint.cell, opacity) };
  return { kind: "colour", colour: { ...paint.colour, alpha: paint.colour.alpha * opacity } };
}

function fadeDrawable(drawable: Drawable, opacity: number): Drawable {
  const known = fadedDrawables.get(drawable) ?? new Map<number, Drawable>();
  const { left, top, right, bottom, subpixels, text } = drawable;
  const draw: Drawable["draw"] = (context) => {
    context.globalAlpha *= opacity;
    drawable.draw(context);
  };
  const faded = known.get(opacity) ?? { left, top, right, bottom, subpixels, text, draw };
  fadedDrawables.set(drawable, known.set(opacity, faded));
  return faded;
}
