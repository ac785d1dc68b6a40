// A font face at one size in pixels, and its scaled glyphs. Bold and italic are synthesized if the face lacks them.

import type { Path } from "../../geometry/path.ts";
import type { Decoration, Face } from "./face.ts";
import { emboldened, flattened, rectangle, scaled, type Contour } from "./outline.ts";

/** A glyph's outline, in pixels from its origin on the baseline, with y down. */
export class Glyph {
  readonly contours: readonly Contour[];
  readonly advance: number;
  /** The bounding box of the outline and its control points. It is empty for a space. */
  readonly left: number = Infinity;
  readonly top: number = Infinity;
  readonly right: number = -Infinity;
  readonly bottom: number = -Infinity;
  private flat: Path | undefined = undefined;

  constructor(contours: readonly Contour[], advance: number) {
    this.contours = contours;
    this.advance = advance;
    for (const { xy } of contours) {
      for (let i = 0; i < xy.length; i += 2) {
        this.left = Math.min(this.left, xy[i]);
        this.right = Math.max(this.right, xy[i]);
        this.top = Math.min(this.top, xy[i + 1]);
        this.bottom = Math.max(this.bottom, xy[i + 1]);
      }
    }
  }

  /** Returns the outline with its curves flattened. */
  rings(): Path {
    return (this.flat ??= flattened(this.contours));
  }
}

/** The styles that were requested but that the face lacks. They are imitated by changing its outlines. */
export interface Synthesis {
  readonly bold: boolean;
  readonly italic: boolean;
}

/** What synthetic bold adds to each side of a stem, in ems. */
const BOLDING = 1 / 48;
/** The horizontal shear of synthetic italic. */
const SLANT = 0.2;
const MAX_CACHED_GLYPHS = 2048;

export class Font {
  readonly face: Face;
  readonly size: number;
  /** What synthetic bold adds to each advance, in pixels. */
  readonly widening: number;
  private readonly synthesis: Synthesis;
  private readonly glyphs: Map<number | string, Glyph> = new Map();

  constructor(face: Face, size: number, synthesis: Synthesis) {
    this.face = face;
    this.size = size;
    this.synthesis = synthesis;
    this.widening = synthesis.bold ? 2 * BOLDING * size : 0;
  }

  glyph(id: number): Glyph {
    const known = this.glyphs.get(id);
    if (known) return known;
    const { face, size, synthesis } = this;
    const outline = synthesis.bold ? emboldened(face.outlineOf(id), BOLDING) : face.outlineOf(id);
    const contours = outline.map((contour) => scaled(contour, size, synthesis.italic ? SLANT : 0));
    return this.keep(id, new Glyph(contours, face.advanceOf(id) * size + this.widening));
  }

  /** Returns a piece of an underline or a strikethrough. It is at least one pixel thick, so that it stays visible. */
  decoration({ y, thickness }: Decoration, length: number): Glyph {
    const key = `${y} ${length.toFixed(2)}`;
    const height = Math.max(1, thickness * this.size);
    const top = Math.round(y * this.size - height / 2);
    const right = Number(length.toFixed(2));
    return this.glyphs.get(key) ?? this.keep(key, new Glyph([rectangle(0, top, right, top + height)], right));
  }

  private keep(key: number | string, glyph: Glyph): Glyph {
    if (this.glyphs.size === MAX_CACHED_GLYPHS) this.glyphs.clear();
    this.glyphs.set(key, glyph);
    return glyph;
  }
}
