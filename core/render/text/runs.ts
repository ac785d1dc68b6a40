// Splits a line into runs of one font, script and direction (itemization), and puts the runs in visual order by the
// Unicode bidirectional algorithm.

import bidiModule, { type Bidi } from "bidi-js";
import type { FontStack } from "./font-stack.ts";
import type { Font } from "./font.ts";

/** A part of a line in one font, one script and one direction. Its text is in logical order. */
export interface Run {
  readonly text: string;
  readonly font: Font;
  readonly rightToLeft: boolean;
}

interface Item {
  text: string;
  script: number | undefined;
  readonly font: Font;
  readonly level: number;
}

/** A character with the combining marks and joiners that follow it. */
const CLUSTER = /.[\p{M}\u200c\u200d]*/gsu;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const LETTER = /\p{L}/u;
const MAY_RUN_LEFTWARD =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/** bidi-js is a CommonJS module, but its types declare a default export. */
const startBidi = bidiModule as unknown as () => Bidi;
let bidi: Bidi | undefined;

/**
 * Returns the runs of a line from left to right. `paragraph`, the text that holds the line, sets the base direction.
 */
export function splitIntoRuns(line: string, stack: FontStack, paragraph: string): Run[] {
  const levels = MAY_RUN_LEFTWARD.test(paragraph) ? levelsOf(line, paragraph) : undefined;
  const items: Item[] = [];
  for (const { 0: text, index } of line.matchAll(CLUSTER)) {
    const last = items.at(-1);
    const level = levels?.[index] ?? 0;
    const font = fontOf(text, stack, last?.font);
    const script = LETTER.test(text) ? scriptOf(text.charCodeAt(0)) : undefined;
    if (last?.font === font && last.level === level && (script ?? last.script) === (last.script ?? script)) {
      last.text += text;
      last.script ??= script;
    } else {
      items.push({ text, script, font, level });
    }
  }
  return reordered(items, 1).map(({ text, font, level }) => ({ text, font, rightToLeft: level % 2 === 1 }));
}

function levelsOf(line: string, paragraph: string): Uint8Array {
  bidi ??= startBidi();
  const whole = bidi.getEmbeddingLevels(paragraph);
  return line === paragraph
    ? whole.levels
    : bidi.getEmbeddingLevels(line, whole.paragraphs[0].level % 2 ? "rtl" : "ltr").levels;
}

/** Prefers a font that has a letter and all its combining marks. A space stays in the font of the text before it. */
function fontOf(cluster: string, stack: FontStack, before: Font | undefined): Font {
  const codes = Array.from(cluster.replaceAll(INVISIBLE, ""), (character) => character.codePointAt(0) ?? 0);
  if (before && (codes.length === 0 || (cluster === " " && before.face.glyphOf(codes[0]) !== 0))) return before;
  if (codes.length === 0) return stack.primary;
  return (codes.length > 1 && stack.fontFor(codes)) || stack.glyphFor(codes[0]).font;
}

/** Returns a number that distinguishes scripts that are shaped differently. Most have a block of 128 code points. */
function scriptOf(code: number): number {
  if (code < 0x590 || (code >= 0x1d00 && code < 0xa800)) return 0;
  if (code < 0x600 || (code >= 0xfb1d && code < 0xfb50)) return 1;
  if (code < 0x700 || (code >= 0x750 && code < 0x780) || (code >= 0x870 && code < 0x900) || code >= 0xfb50) return 2;
  return code >= 0xac00 && code < 0xd800 ? 0 : code >> 7;
}

/** Rule L2 of the Unicode bidirectional algorithm: each sequence at `level` or above is reversed, the highest first. */
function reordered(items: readonly Item[], level: number): Item[] {
  const result: Item[] = [];
  for (let first = 0, end = 0; first < items.length; first = end) {
    while (end < items.length && items[end].level >= level) end++;
    if (end === first) result.push(items[end++]);
    else result.push(...reordered(items.slice(first, end), level + 1).reverse());
  }
  return result;
}
