// Sets single lines of text outside a map: the titles of a legend, and the message of a WMS exception image.
import { InputError } from "../../base/errors.ts";
import type { StyleAssets } from "../style-assets.ts";
import type { Colour, Surface } from "../surface/surface.ts";
import { BLACK } from "../symbols/parameters.ts";
import { FontStack } from "../text/font-stack.ts";
import { DEFAULT_FAMILY } from "../text/fonts.ts";
import { layOutLine } from "../text/line.ts";
import { paintText } from "../text/paint-text.ts";
import type { View } from "../view.ts";

export interface CaptionOptions {
  readonly fontFamily?: string | undefined;
  /** The size in style pixels. Default: 12. */
  readonly fontSize?: number | undefined;
  readonly fontColour?: Colour | undefined;
  readonly bold?: boolean | undefined;
  readonly italic?: boolean | undefined;
  readonly ratio?: number | undefined;
}

/** A line of text. Its width and height are whole pixels. */
export interface Caption {
  readonly width: number;
  readonly height: number;
  paint(surface: Surface, view: View, left: number, top: number): void;
}

const MAX_FONT_SIZE = 256;
const MAX_CHARACTERS = 120;
const LINE_HEIGHT = 1.3;
const REGULAR = 400;
const BOLD = 700;
const SPACING = { kerning: true, charSpacing: 0, wordSpacing: 0 };

/** Loads the fonts, and returns a function that lays out a caption. A heading is bold. */
export async function loadTypesetter(
  assets: StyleAssets,
  {
    fontFamily = DEFAULT_FAMILY,
    fontSize = 12,
    fontColour = BLACK,
    bold = false,
    italic = false,
    ratio = 1,
  }: CaptionOptions,
): Promise<(text: string, isHeading: boolean) => Caption> {
  const size = fontSize * ratio;
  if (!(size >= 1 && size <= MAX_FONT_SIZE)) {
    throw new InputError(`a legend's font may have 1 to ${MAX_FONT_SIZE} pixels, not ${Number(size.toFixed(1))}`, {
      fault: "limit",
    });
  }
  const fonts = await assets.fonts();
  const stackOf = (weight: number): FontStack =>
    new FontStack(fonts, [{ families: [fontFamily], size, weight, italic }]);
  const [body, heading] = [stackOf(bold ? BOLD : REGULAR), stackOf(BOLD)];
  const fill = { kind: "colour", colour: fontColour } as const;
  const height = Math.ceil(size * LINE_HEIGHT);

  return (title, isHeading) => {
    const words = title
      .normalize()
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim();
    const text = words.length > MAX_CHARACTERS ? `${words.slice(0, MAX_CHARACTERS - 1)}…` : words;
    const line = layOutLine(text, isHeading ? heading : body, SPACING, text);
    const visible = line.glyphs.filter(({ glyph }) => glyph.contours.length > 0);
    const paint: Caption["paint"] = (surface, view, left, top) => {
      const baseline = top + Math.round(size);
      const glyphs = visible.map(({ glyph, x, y }) => ({ glyph, x: left + x, y: baseline + y, cos: 1, sin: 0 }));
      paintText(glyphs, { fill, halo: fill, radius: 0 }, surface, view);
    };
    return { width: Math.ceil(line.width), height, paint };
  };
}
