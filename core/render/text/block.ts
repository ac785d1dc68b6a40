// Stacks lines of text into a block: aligns them, adds underlines and strikethroughs, and measures the result.

import type { Envelope } from "../../geometry/envelope.ts";
import type { Decoration } from "./face.ts";
import type { Line, PositionedGlyph } from "./line.ts";

/** Lines of text, one under another. Lengths are in pixels from the start of the first baseline, with y down. */
export interface TextBlock {
  /** The visible glyphs. Spaces are left out. */
  readonly glyphs: readonly PositionedGlyph[];
  readonly lineCount: number;
  readonly size: number;
  readonly width: number;
  /** The top and the height of the box that an AnchorPoint refers to. */
  readonly top: number;
  readonly height: number;
  /** The y that is placed on a line when the text is centred on that line. */
  readonly middle: number;
  /** The bounding box of the glyphs, widened to the full width of the lines. */
  readonly glyphBounds: Envelope;
  /** `glyphBounds`, extended to the font's ascent and descent unless the block is laid out `byGlyphBounds`. */
  readonly box: Envelope;
}

export interface BlockOptions {
  /** 0 aligns lines left, 0.5 centres them, 1 aligns them right. */
  readonly align: number;
  /** If true, a line is as high as its glyphs, as in GeoServer. If false, its height depends on the font size alone. */
  readonly byGlyphBounds: boolean;
  readonly underline: boolean;
  readonly strikethrough: boolean;
}

// The height of Latin letters above the baseline and their depth below it, in ems.
const ASCENDER = 0.78;
const DESCENDER = 0.2;
/** GeoServer puts the middle of a line of text this fraction of its height above the baseline. */
const MIDDLE_RISE = 0.42;
/** The distance between baselines, in ems. */
export const LINE_HEIGHT: number = 1.2;

/** Moves the lines' glyphs into the block, so the lines must not be used again. */
export function stackLines(
  lines: readonly Line[],
  { align, byGlyphBounds, underline, strikethrough }: BlockOptions,
): TextBlock {
  let width = 0;
  for (const line of lines) width = Math.max(width, line.width);
  const glyphs: PositionedGlyph[] = [];
  const glyphBounds: Envelope = [0, Infinity, width, -Infinity];
  let baseline = 0;
  let leading = 0;
  let glyphHeights = 0;
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index];
    const { size, face } = line.font;
    const glyphHeight = byGlyphBounds ? glyphHeightOf(line) : 0;
    if (index > 0)
      baseline += byGlyphBounds
        ? glyphHeight + leading
        : Math.round(LINE_HEIGHT * Math.max(size, lines[index - 1].font.size));
    leading = (face.descent + face.lineGap) * size;
    glyphHeights += glyphHeight;

    const indent = (width - line.width) * align;
    const decorations = [
      ...(underline ? decorationGlyphs(line, lowered(face.underline)) : []),
      ...(strikethrough ? decorationGlyphs(line, face.strikeout) : []),
    ];
    for (const positioned of decorations.length > 0 ? [...line.glyphs, ...decorations] : line.glyphs) {
      const { glyph } = positioned;
      if (glyph.contours.length === 0) continue;
      positioned.x += indent;
      positioned.pivot += indent;
      positioned.y += baseline;
      glyphs.push(positioned);
      glyphBounds[0] = Math.min(glyphBounds[0], positioned.x + glyph.left);
      glyphBounds[1] = Math.min(glyphBounds[1], positioned.y + glyph.top);
      glyphBounds[2] = Math.max(glyphBounds[2], positioned.x + glyph.right);
      glyphBounds[3] = Math.max(glyphBounds[3], positioned.y + glyph.bottom);
    }
  }

  const { size } = lines[0].font;
  const emTop = -ASCENDER * size;
  const emBottom = baseline + DESCENDER * lines[lines.length - 1].font.size;
  const emBox: Envelope = [
    glyphBounds[0],
    Math.min(glyphBounds[1], emTop),
    glyphBounds[2],
    Math.max(glyphBounds[3], emBottom),
  ];
  const box = byGlyphBounds && glyphs.length > 0 ? glyphBounds : emBox;
  const top = byGlyphBounds ? -glyphHeights / lines.length : emTop;
  const height = byGlyphBounds ? baseline + glyphHeightOf(lines[0]) : emBottom - emTop;
  const middle = byGlyphBounds ? height * (1 - 1 / lines.length - MIDDLE_RISE) : (emTop + emBottom) / 2;
  return {
    glyphs,
    lineCount: lines.length,
    size,
    width,
    top,
    height,
    middle,
    glyphBounds: glyphs.length > 0 ? glyphBounds : emBox,
    box,
  };
}

function glyphHeightOf({ glyphs, font }: Line): number {
  let top = Infinity;
  let bottom = -Infinity;
  for (const { glyph, y } of glyphs) {
    top = Math.min(top, y + glyph.top);
    bottom = Math.max(bottom, y + glyph.bottom);
  }
  return top < bottom ? Math.round(bottom) - Math.round(top) : ASCENDER * font.size;
}

/** GeoServer underlines at twice the font's own depth, which keeps a halo from joining the line to the letters. */
function lowered({ y, thickness }: Decoration): Decoration {
  return { y: Math.max(0.15, 2 * y - thickness), thickness };
}

/** Splits an underline or a strikethrough into short glyphs, so that it can follow a curve as letters do. */
function decorationGlyphs({ width, font }: Line, decoration: Decoration): PositionedGlyph[] {
  const count = Math.min(1024, Math.ceil(width / Math.max(4, font.size / 2)));
  return Array.from({ length: count }, (_, piece) => {
    const length = width / count;
    return { glyph: font.decoration(decoration, length), x: piece * length, y: 0, pivot: (piece + 0.5) * length };
  });
}
