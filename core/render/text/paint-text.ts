// Paints positioned glyphs and their halo, from the glyph atlas if possible and from their outlines otherwise.

import { packColour } from "../surface/pixel.ts";
import type { Colour, Surface } from "../surface/surface.ts";
import type { View } from "../view.ts";
import { GlyphAtlas, MAX_GLYPH_SPAN, MAX_HALO } from "./atlas.ts";
import { boxOfGlyphs, paintOutlines, textDrawable } from "./paint-outlines.ts";
import type { TextPaint, TransformedGlyph } from "./text-paint.ts";

/** Text with a larger box is drawn as paths, whose cost does not grow with the empty part of the box. */
const MAX_ATLAS_PIXELS = 512 * 512;

let atlas: GlyphAtlas | undefined;

/**
 * Paints the halo of all the glyphs, then the glyphs. The method never depends on the tile, so adjacent tiles agree.
 */
export function paintText(glyphs: readonly TransformedGlyph[], paint: TextPaint, surface: Surface, view: View): void {
  const { fill, halo, radius } = paint;
  if (glyphs.length === 0) return;
  if (fill.kind !== "colour" || halo.kind !== "colour") return paintOutlines(glyphs, paint, surface);
  if (surface.isVector)
    return surface.drawSymbol(
      { ...textDrawable(glyphs, fill.colour, halo.colour, radius), text: paint.text },
      glyphs[0].x,
      glyphs[0].y,
    );
  if (!paintFromAtlas(glyphs, fill.colour, halo.colour, radius, surface, view)) paintOutlines(glyphs, paint, surface);
}

/** Returns false, and paints nothing, if the text is too large for the atlas. */
function paintFromAtlas(
  glyphs: readonly TransformedGlyph[],
  fill: Colour,
  halo: Colour,
  radius: number,
  surface: Surface,
  view: View,
): boolean {
  const border = Math.ceil(radius);
  // The buffer holds the halo, the neighbours that the halo's outer pixels read, and one pixel for snapping.
  const box = boxOfGlyphs(glyphs, 2 * border + 1);
  const left = Math.floor(box[0]);
  const top = Math.floor(box[1]);
  const width = Math.ceil(box[2]) - left;
  const height = Math.ceil(box[3]) - top;
  if (!(radius <= MAX_HALO && width * height <= MAX_ATLAS_PIXELS) || glyphs.some(isLarge)) return false;

  atlas ??= new GlyphAtlas();
  atlas.begin(width, height);
  for (let i = 0; i < glyphs.length; i++) {
    const { glyph, x, y, cos, sin } = glyphs[i];
    if (sin === 0 && cos === 1) atlas.addUpright(glyph, x - left, y - top);
    else atlas.addRotated(glyph, x - left, y - top, cos, sin);
  }
  surface.blit(
    atlas.finish(border, packColour(fill), packColour(halo), radius, view.antialias),
    left + border,
    top + border,
  );
  return true;
}

function isLarge({ glyph: { left, top, right, bottom } }: TransformedGlyph): boolean {
  return (right - left) ** 2 + (bottom - top) ** 2 > MAX_GLYPH_SPAN ** 2;
}
