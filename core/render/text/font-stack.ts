// Font fallback: finds, for each character, the first font in a list that has a glyph for it.

import { LRUCache } from "lru-cache";
import { Face } from "./face.ts";
import type { FontFile } from "./font-file.ts";
import { Font, type Glyph } from "./font.ts";
import { DEFAULT_FAMILY, findFont, nearestFirst, type FontLibrary, type FontStyle } from "./fonts.ts";

/** One `Font` element of a style. */
export interface FontRequest extends FontStyle {
  readonly families: readonly string[];
  /** In pixels. */
  readonly size: number;
}

/** The glyph of a character that needs no shaping, and the font that it comes from. */
export interface FontGlyph {
  readonly font: Font;
  readonly glyph: Glyph;
}

interface Choice {
  readonly file: FontFile;
  readonly request: FontRequest;
}

const MAX_CACHED_SIZES = 64;
const MAX_CACHED_CHARACTERS = 4096;
/** Characters below this code point (Latin, Greek and Cyrillic) are cached in an array instead of a map. */
const LOW_CODES = 0x530;
const BOLD = 600;

const faces = new WeakMap<FontFile, Map<number, { face: Face; fonts: LRUCache<string, Font> }>>();

/** The fonts to try for each character, in order. A fallback font is opened only when a character needs it. */
export class FontStack {
  readonly primary: Font;
  private readonly choices: Choice[];
  private readonly fonts: (Font | undefined)[] = [];
  private readonly lowCodes: (FontGlyph | undefined)[] = Array<undefined>(LOW_CODES).fill(undefined);
  /** The advance of each low code point that has been measured, and 0 for the others. */
  private readonly advances: Float64Array = new Float64Array(LOW_CODES);
  private readonly highCodes: Map<number, FontGlyph> = new Map();

  /** The requested fonts come first, or the default font if none of them exists. The rest of the library follows. */
  constructor(library: FontLibrary, requests: readonly FontRequest[]) {
    const choose = (family: string, request: FontRequest): Choice[] => {
      const file = findFont(library, family, request);
      return file ? [{ file, request }] : [];
    };
    const [first] = requests;
    const named = requests.flatMap((request) => request.families.flatMap((family) => choose(family, request)));
    this.choices = [
      ...(named.length > 0 ? named : choose(DEFAULT_FAMILY, first)),
      ...nearestFirst(library.files, first).map((file) => ({ file, request: first })),
    ];
    this.primary = this.fontAt(0);
  }

  glyphFor(code: number): FontGlyph {
    const known = code < LOW_CODES ? this.lowCodes[code] : this.highCodes.get(code);
    if (known) return known;
    const font = this.fontFor([code]) ?? this.primary;
    const glyphFor = { font, glyph: font.glyph(font.face.glyphOf(code)) };
    if (this.highCodes.size === MAX_CACHED_CHARACTERS) this.highCodes.clear();
    if (code < LOW_CODES) this.lowCodes[code] = glyphFor;
    else this.highCodes.set(code, glyphFor);
    return glyphFor;
  }

  /** Returns the width of a text that needs no shaping, without kerning or extra spacing. */
  advanceOf(text: string): number {
    const { advances } = this;
    let width = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      width += (code < LOW_CODES && advances[code]) || this.measure(code);
    }
    return width;
  }

  /** Returns the first font that has all of the characters, or undefined if there is none. */
  fontFor(codes: readonly number[]): Font | undefined {
    for (let index = 0; index < this.choices.length; index++) {
      const font = this.fontAt(index);
      if (codes.every((code) => font.face.glyphOf(code) !== 0)) return font;
    }
    return undefined;
  }

  private measure(code: number): number {
    const { advance } = this.glyphFor(code).glyph;
    if (code < LOW_CODES) this.advances[code] = advance;
    return advance;
  }

  private fontAt(index: number): Font {
    return (this.fonts[index] ??= openFont(this.choices[index]));
  }
}

function openFont({ file, request }: Choice): Font {
  const weight = Math.min(file.weights[1], Math.max(file.weights[0], request.weight));
  const weights = faces.get(file) ?? new Map<number, { face: Face; fonts: LRUCache<string, Font> }>();
  const opened = weights.get(weight) ?? {
    face: new Face(file, weight),
    fonts: new LRUCache({ max: MAX_CACHED_SIZES }),
  };
  faces.set(file, weights.set(weight, opened));

  const synthesis = { bold: request.weight >= BOLD && weight < BOLD, italic: request.italic && !file.italic };
  const key = `${request.size} ${synthesis.bold} ${synthesis.italic}`;
  const font = opened.fonts.get(key) ?? new Font(opened.face, request.size, synthesis);
  opened.fonts.set(key, font);
  return font;
}
