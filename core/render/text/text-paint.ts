import type { Paint } from "../surface/surface.ts";
import type { Glyph } from "./font.ts";

/** A glyph with its origin at (x, y) in the image, and rotated about that point. */
export interface TransformedGlyph {
  readonly glyph: Glyph;
  readonly x: number;
  readonly y: number;
  readonly cos: number;
  readonly sin: number;
}

export interface TextPaint {
  readonly fill: Paint;
  readonly halo: Paint;
  /** The halo's radius in pixels, or 0 for no halo. */
  readonly radius: number;
  /** The text that the glyphs spell, which makes a PDF or an SVG searchable. */
  readonly text?: string;
}
