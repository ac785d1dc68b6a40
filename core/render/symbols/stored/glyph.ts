// Turns a character of a font into a mark, for `ttf://` names.
import { InputError } from "../../../base/errors.ts";
import { suggestion } from "../../../base/suggestion.ts";
import type { StyleAssets } from "../../style-assets.ts";
import { FontStack } from "../../text/font-stack.ts";
import type { Glyph } from "../../text/font.ts";
import { findFont } from "../../text/fonts.ts";
import type { MarkSource } from "../graphics/symbol-source.ts";
import { fittedOutline, parseContours } from "../marks/outline.ts";

const REGULAR = { weight: 400, italic: false };
/** Symbol fonts such as Wingdings put their characters at this offset. A style may give the code with or without it. */
const SYMBOL_PAGE = 0xf000;
const LAST_CODE = 0x10ffff;
const SIZE = 100;

/** Loads `ttf://family#code`, where the code is written as `0x41`, `U+0041`, `\u0041` or `65`. */
export async function loadGlyphMark(name: string, assets: StyleAssets): Promise<MarkSource> {
  const [, family, written] = /^ttf:\/\/([^#]*)#(.+)$/is.exec(name) ?? [];
  const code = Number(written?.trim().replace(/^(U\+|\\u|#)/i, "0x"));
  if (!(Number.isInteger(code) && code >= 0 && code <= LAST_CODE)) {
    throw new InputError(`"${name}" is no character of a font: write it as ttf://family#0x41`);
  }
  const fonts = await assets.fonts();
  const wanted = family.replaceAll("%20", " ");
  if (!findFont(fonts, wanted, REGULAR)) {
    const known = fonts.files.flatMap(({ families }) => families);
    throw new InputError(`the font "${wanted}" is not in fonts/${suggestion(wanted, known)}`, { fault: "missing" });
  }
  const font = new FontStack(fonts, [{ ...REGULAR, families: [wanted], size: SIZE }]).primary;
  const id = font.face.glyphOf(code) || ((code & ~SYMBOL_PAGE) < 0x100 ? font.face.glyphOf(code ^ SYMBOL_PAGE) : 0);
  const outline = id === 0 ? undefined : fittedOutline(parseContours(pathDataOf(font.glyph(id), 0, 0)), "centre");
  if (!outline) throw new InputError(`the font "${wanted}" has no shape for the character ${written}`);
  return { kind: "mark", outline, rule: "nonzero" };
}

/** Returns a glyph as SVG path data, with its origin at (x, y). */
export function pathDataOf({ contours }: Glyph, x: number, y: number): string {
  const pieces = contours.map(({ xy, degrees }) => {
    const numbers = xy.map((value, i) => (value + (i % 2 === 0 ? x : y)).toFixed(4));
    let at = 2;
    const segments = degrees.map((degree) => "LQC"[degree - 1] + numbers.slice(at, (at += degree * 2)).join(" "));
    return `M${numbers[0]} ${numbers[1]}${segments.join("")}Z`;
  });
  return pieces.join("");
}
