import { fade, pixelsOf } from "./pixel.ts";
import type { Figure, Paint, Surface } from "./surface.ts";

const fadedFigures = new WeakMap<Figure, Map<number, Figure>>();

/** A painter that passes everything on to another, less opaque. */
export function faded(surface: Surface, opacity: number): Surface {
  return {
    mode: surface.mode,
    vector: surface.vector,
    fill: (path, paint, rule) => surface.fill(path, fadePaint(paint, opacity), rule),
    stroke: (path, pen) => surface.stroke(path, { ...pen, paint: fadePaint(pen.paint, opacity) }),
    stamp: (figure, x, y, angle) => surface.stamp(fadeFigure(figure, opacity), x, y, angle),
    blit(bitmap, left, top) {
      const pixels = pixelsOf(bitmap).map((pixel) => fade(pixel, Math.round(opacity * 255)));
      surface.blit({ ...bitmap, data: new Uint8Array(pixels.buffer) }, left, top);
    },
    createOffscreen: () => surface.createOffscreen(),
    merge: (sheet, composite) =>
      surface.merge(sheet, { mode: composite?.mode ?? "source-over", opacity: (composite?.opacity ?? 1) * opacity }),
  };
}

function fadePaint(paint: Paint, opacity: number): Paint {
  if (paint.kind === "pattern") return { kind: "pattern", cell: fadeFigure(paint.cell, opacity) };
  return { kind: "colour", colour: { ...paint.colour, alpha: paint.colour.alpha * opacity } };
}

function fadeFigure(figure: Figure, opacity: number): Figure {
  const known = fadedFigures.get(figure) ?? new Map<number, Figure>();
  const { left, top, right, bottom, steps, text } = figure;
  const draw: Figure["draw"] = (context) => {
    context.globalAlpha *= opacity;
    figure.draw(context);
  };
  const paler = known.get(opacity) ?? { left, top, right, bottom, steps, text, draw };
  fadedFigures.set(figure, known.set(opacity, paler));
  return paler;
}
