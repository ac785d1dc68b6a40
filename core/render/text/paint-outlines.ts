// Paints text from its glyph outlines, where the glyph atlas cannot be used: large text, pattern fills, PDF and SVG.

import type { SKRSContext2D } from "@napi-rs/canvas";
import { emptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import { Path } from "../../geometry/path.ts";
import type { Colour, Drawable, Surface } from "../surface/surface.ts";
import { cssColour } from "../symbols/graphics/sized-symbol.ts";
import type { TextPaint, TransformedGlyph } from "./text-paint.ts";

const rings = new Path();

/** Returns the bounding box of the glyphs, grown by `buffer` pixels. */
export function boxOfGlyphs(glyphs: readonly TransformedGlyph[], buffer: number): Envelope {
  const box = emptyEnvelope();
  for (const { glyph, x, y, cos, sin } of glyphs) {
    const u = (glyph.left + glyph.right) / 2;
    const v = (glyph.top + glyph.bottom) / 2;
    const across = Math.abs((glyph.right - u) * cos) + Math.abs((glyph.bottom - v) * sin) + buffer;
    const down = Math.abs((glyph.right - u) * sin) + Math.abs((glyph.bottom - v) * cos) + buffer;
    const centreX = x + u * cos - v * sin;
    const centreY = y + u * sin + v * cos;
    box[0] = Math.min(box[0], centreX - across);
    box[1] = Math.min(box[1], centreY - down);
    box[2] = Math.max(box[2], centreX + across);
    box[3] = Math.max(box[3], centreY + down);
  }
  return box;
}

/** Paints text of any size and with any paint, as polygons. */
export function paintOutlines(
  glyphs: readonly TransformedGlyph[],
  { fill, halo, radius }: TextPaint,
  surface: Surface,
): void {
  rings.clear();
  for (const { glyph, x, y, cos, sin } of glyphs) {
    const { xy, ends, runs } = glyph.rings();
    for (let run = 0, i = 0; run < runs; run++) {
      for (; i < ends[run] * 2; i += 2) rings.add(x + xy[i] * cos - xy[i + 1] * sin, y + xy[i] * sin + xy[i + 1] * cos);
      rings.endRun();
    }
  }
  if (radius > 0) surface.stroke(rings, { paint: halo, width: radius * 2, cap: "round", join: "round", mitreLimit: 1 });
  surface.fill(rings, fill, "nonzero");
}

/** Returns the text as a drawable that keeps its curves, for PDF and SVG. Its origin is that of the first glyph. */
export function textDrawable(
  glyphs: readonly TransformedGlyph[],
  fill: Colour,
  halo: Colour,
  radius: number,
): Drawable {
  const { x, y } = glyphs[0];
  const box = boxOfGlyphs(glyphs, radius + 1);
  const draw = (context: SKRSContext2D): void => {
    context.beginPath();
    for (const transformed of glyphs)
      addGlyphPath(context, { ...transformed, x: transformed.x - x, y: transformed.y - y });
    if (radius > 0) {
      context.strokeStyle = cssColour(halo);
      context.lineWidth = radius * 2;
      context.lineJoin = "round";
      context.stroke();
    }
    context.fillStyle = cssColour(fill);
    context.fill("nonzero");
  };
  return { left: box[0] - x, top: box[1] - y, right: box[2] - x, bottom: box[3] - y, subpixels: 4, draw };
}

function addGlyphPath(context: SKRSContext2D, { glyph, x, y, cos, sin }: TransformedGlyph): void {
  for (const { xy, degrees } of glyph.contours) {
    const pointAt = (i: number): [number, number] => [
      x + xy[i] * cos - xy[i + 1] * sin,
      y + xy[i] * sin + xy[i + 1] * cos,
    ];
    context.moveTo(...pointAt(0));
    let at = 2;
    for (const degree of degrees) {
      if (degree === 1) context.lineTo(...pointAt(at));
      else if (degree === 2) context.quadraticCurveTo(...pointAt(at), ...pointAt(at + 2));
      else context.bezierCurveTo(...pointAt(at), ...pointAt(at + 2), ...pointAt(at + 4));
      at += degree * 2;
    }
    context.closePath();
  }
}
