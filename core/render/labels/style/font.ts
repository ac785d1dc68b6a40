// Compiles the `Font` elements of a TextSymbolizer into a function from a feature to the typesetter for its label.
import type { Value } from "../../../filter/expression.ts";
import type { Font, TextSymbolizer } from "../../../style/model.ts";
import { CONVENTIONS } from "../../symbols/compatibility.ts";
import type { SymbolContext } from "../../symbols/context.ts";
import {
  limitedLengthParameter,
  memoise,
  parameter,
  textOf,
  textParameter,
  type Parameter,
  type Varying,
} from "../../symbols/parameters.ts";
import { Typesetter, type TextLimits } from "../../text/typesetter.ts";
import type { LabelOptions } from "./options.ts";

/** The typesetter for each feature, or `false` if the font size is too large to draw. */
export interface CompiledFont extends Varying<Typesetter | false> {
  readonly sizes: readonly Parameter<number>[];
}

const DEFAULT_SIZE = 10;
/** In style pixels. Text in ground units exceeds this at zooms where one letter is larger than the image. */
export const MAX_FONT_SIZE: number = 2048;
/** Font sizes are rounded to this many steps per pixel, so that features share cached glyphs. */
const SIZE_STEPS = 8;
const WEIGHTS: Readonly<Record<string, number>> = {
  thin: 100,
  light: 300,
  lighter: 300,
  medium: 500,
  semibold: 600,
  bold: 700,
  bolder: 700,
  black: 900,
};

// A tile must know how large a label outside it can be, so its labels have these limits. Widths are in ems.
const WIDTH = 24;
const LINES = 4;
const WRAPPED_WIDTH = 16;
const WRAPPED_LINES = 8;
const FOLLOWING_LINES = 2;

/** Returns the greatest width and number of lines that a text of this font size may have in a tile. */
export function textLimitsOf(size: number, options: LabelOptions): TextLimits {
  const { autoWrap, charSpacing, followLine, maxLines } = options;
  const em = size + 2 * Math.max(0, charSpacing);
  if (followLine) return { width: Math.max(autoWrap, WIDTH * em), lines: maxLines || FOLLOWING_LINES };
  if (autoWrap === 0) return { width: WIDTH * em, lines: maxLines || LINES };
  return { width: Math.max(autoWrap * (em / (size || 1)), WRAPPED_WIDTH * em), lines: maxLines || WRAPPED_LINES };
}

/** `align` aligns the lines of a text: 0 is left, 0.5 is centred and 1 is right. */
export async function compileFont(
  symbolizer: TextSymbolizer,
  options: LabelOptions,
  align: Parameter<number>,
  context: SymbolContext,
): Promise<CompiledFont> {
  const { scope } = context;
  const library = await context.assets.fonts();
  const written: readonly Font[] = symbolizer.fonts.length > 0 ? symbolizer.fonts : [{ families: [] }];
  const fonts = written.map((font) => ({
    families: font.families.map((family) => textParameter(family, scope)),
    size: quantised(limitedLengthParameter(font.size, symbolizer.unit, context, DEFAULT_SIZE)),
    weight: parameter(font.weight, scope, weightOf),
    slant: parameter(font.style, scope, (value) => textOf(value).toLowerCase()),
  }));
  const inputs = fonts.flatMap(({ families, size, weight, slant }) => [...families, size, weight, slant]);

  const typesetters = memoise([...inputs, align], (feature): Typesetter | false => {
    const requests = fonts.map(({ families, size, weight, slant }) => ({
      families: families.flatMap((family) => familiesIn(family.at(feature))),
      size: size.at(feature),
      weight: weight.at(feature),
      italic: ["italic", "oblique"].includes(slant.at(feature)),
    }));
    const size = Math.max(...requests.map((request) => request.size));
    if (size > MAX_FONT_SIZE * context.ratio) return false;
    const layout = {
      kerning: options.kerning,
      charSpacing: options.charSpacing,
      wordSpacing: options.wordSpacing,
      wrapWidth: options.followLine ? 0 : options.autoWrap,
      align: Math.min(1, Math.max(0, align.at(feature))),
      byGlyphBounds: CONVENTIONS[context.compatibility].measuresLabelsByGlyphs,
      underline: options.underlineText,
      strikethrough: options.strikethroughText,
    };
    return new Typesetter(library, requests, layout, textLimitsOf(size, options));
  });
  return { ...typesetters, sizes: fonts.map(({ size }) => size) };
}

/** One `font-family` may hold a list, as in CSS. */
export function familiesIn(text: string): string[] {
  return text.split(",").flatMap((family) => family.trim() || []);
}

function weightOf(value: Value): number {
  const word = textOf(value).toLowerCase();
  const number = Number(word);
  if (number >= 1 && number <= 1000) return Math.round(number / 50) * 50;
  return Object.hasOwn(WEIGHTS, word) ? WEIGHTS[word] : 400;
}

function quantised(size: Parameter<number>): Parameter<number> {
  const round = (pixels: number): number => Math.max(0, Math.round(pixels * SIZE_STEPS) / SIZE_STEPS);
  return { ...size, values: size.values?.map(round), at: (feature) => round(size.at(feature)) };
}
