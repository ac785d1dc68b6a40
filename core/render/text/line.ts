// Lays out one line of text. Simple text takes a fast path of cached glyphs and kerning pairs. Other text is split into
// runs, which HarfBuzz shapes.

import type { FontStack } from "./font-stack.ts";
import type { Font, Glyph } from "./font.ts";
import { splitIntoRuns } from "./runs.ts";

/** A glyph in a text, in pixels from the start of the first baseline. */
export interface PositionedGlyph {
  readonly glyph: Glyph;
  x: number;
  y: number;
  /** The x of the middle of its cluster. On a curve, a letter and its combining marks rotate about it together. */
  pivot: number;
}

export interface Line {
  readonly glyphs: PositionedGlyph[];
  readonly width: number;
  /** The largest font in the line. */
  readonly font: Font;
}

/** Lengths are in pixels. */
export interface Spacing {
  readonly kerning: boolean;
  readonly charSpacing: number;
  readonly wordSpacing: number;
}

const SPACE = 0x20;
/** The fast path does not kern characters from this code point on. */
const UNKERNED = 0x2100;
/** Text in which each character is one glyph and runs left to right: Latin, Greek, Cyrillic, symbols, CJK and so on. */
const SIMPLE_TEXT =
  /^[ -~\u00a0-\u00ac\u00ae-\u02ff\u0370-\u0482\u048a-\u058a\u10a0-\u10ff\u1e00-\u1fff\u2010-\u2027\u2030-\u205e\u2070-\u20bf\u2100-\u2bff\u3000-\u3029\u3041-\u3096\u30a0-\u30ff\u3400-\u9fff\uac00-\ud7a3\uff01-\uff5e]*$/;
/** Scripts whose letters join, such as Arabic and the Indic scripts. They keep ligatures and ignore `charSpacing`. */
const JOINING = /[\u0600-\u0dff\u1800-\u18af\ufb50-\ufdff\ufe70-\ufefc]/;

export function isSimpleText(text: string): boolean {
  return SIMPLE_TEXT.test(text);
}

/** `paragraph` is the text that the line was broken from, which decides its direction. */
export function layOutLine(text: string, stack: FontStack, spacing: Spacing, paragraph: string): Line {
  return isSimpleText(paragraph) ? layOutSimple(text, stack, spacing) : layOutShaped(text, stack, spacing, paragraph);
}

/** Produces the same result as shaping, at a fraction of the cost. */
function layOutSimple(text: string, stack: FontStack, { kerning, charSpacing, wordSpacing }: Spacing): Line {
  const glyphs: PositionedGlyph[] = [];
  let largest: Font | undefined;
  let previous: Font | undefined;
  let x = 0;
  for (let i = 0, before = UNKERNED; i < text.length; i++) {
    const code = text.charCodeAt(i);
    let { font, glyph } = stack.glyphFor(code);
    if (code === SPACE && previous && previous !== font && previous.face.glyphOf(SPACE) !== 0) {
      font = previous;
      glyph = font.glyph(font.face.glyphOf(SPACE));
    }
    if (kerning && font === previous && before < UNKERNED && code < UNKERNED)
      x += font.face.kerning(before, code) * font.size;
    glyphs.push({ glyph, x, y: 0, pivot: x + glyph.advance / 2 });
    x += glyph.advance + charSpacing + (code === SPACE ? wordSpacing : 0);
    if (!largest || font.size > largest.size) largest = font;
    previous = font;
    before = code;
  }
  return { glyphs, width: Math.max(0, x - charSpacing), font: largest ?? stack.primary };
}

function layOutShaped(text: string, stack: FontStack, spacing: Spacing, paragraph: string): Line {
  const glyphs: PositionedGlyph[] = [];
  let largest: Font | undefined;
  let x = 0;
  let gap = 0;
  for (const { font, text: run, rightToLeft } of splitIntoRuns(text, stack, paragraph)) {
    const joins = JOINING.test(run);
    const shaped = font.face.shape(run, rightToLeft, joins);
    gap = joins ? 0 : spacing.charSpacing;
    for (let first = 0, end = 0; first < shaped.length; first = end) {
      const start = x;
      for (; end < shaped.length && shaped[end].cluster === shaped[first].cluster; end++) {
        const { id, advance, dx, dy } = shaped[end];
        glyphs.push({ glyph: font.glyph(id), x: x + dx * font.size, y: dy * font.size, pivot: 0 });
        x += advance * font.size;
      }
      for (const member of glyphs.slice(first - end)) member.pivot = (start + x) / 2;
      if (x > start)
        x += gap + (joins ? 0 : font.widening) + (run[shaped[first].cluster] === " " ? spacing.wordSpacing : 0);
    }
    if (!largest || font.size > largest.size) largest = font;
  }
  return { glyphs, width: Math.max(0, x - gap), font: largest ?? stack.primary };
}
