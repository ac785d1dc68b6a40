// Parses the vendor options of a TextSymbolizer. docs/labels.md describes each of them.
import type { TextSymbolizer } from "../../../style/model.ts";
import type { SymbolContext } from "../../symbols/context.ts";
import { parseMargin, type Margin } from "../../symbols/graphics/margin.ts";
import { lengthOf } from "../../symbols/parameters.ts";

/** GeoServer's vendor options for labels, with their defaults. Lengths are in image pixels. */
export interface LabelOptions {
  readonly allowOverruns: boolean;
  readonly autoWrap: number;
  readonly charSpacing: number;
  readonly conflictResolution: boolean;
  /** `displacementMode`, in eighths of a turn anticlockwise from east. An empty list allows any direction. */
  readonly directions: readonly number[];
  readonly followLine: boolean;
  readonly fontShrinkSizeMin: number;
  readonly forceLeftToRight: boolean;
  readonly goodnessOfFit: number;
  readonly graphicMargin: Margin;
  readonly graphicResize: "none" | "proportional" | "stretch";
  /** `graphicPlacement`: whether the shield stays on the point when the text is displaced. */
  readonly independentGraphic: boolean;
  readonly group: boolean;
  readonly kerning: boolean;
  readonly labelAllGroup: boolean;
  /** In radians. */
  readonly maxAngleDelta: number;
  readonly maxDisplacement: number;
  /** `maxDisplacement` with a lower cap, because a tile's buffer is several times this distance. */
  readonly maxDisplacementInTile: number;
  /** The most lines that a label may have in a tile, or 0 for the default. GeoServer has no such option. */
  readonly maxLines: number;
  readonly partials: boolean;
  readonly polygonAlign: "manual" | "ortho" | "mbr";
  readonly repeat: number;
  readonly spaceAround: number;
  readonly strikethroughText: boolean;
  readonly underlineText: boolean;
  readonly wordSpacing: number;
}

/** The cap on an option's distance, in style pixels. It exists because these distances widen a tile's buffer. */
export const MAX_DISTANCE: number = 1024;
const MAX_DISPLACEMENT_IN_TILE = 96;
const MAX_LINES = 64;
const COMPASS = ["E", "NE", "N", "NW", "W", "SW", "S", "SE"];

export function labelOptions({ options, unit }: TextSymbolizer, context: SymbolContext): LabelOptions {
  const word = (name: string): string => options.get(name.toLowerCase())?.trim().toLowerCase() ?? "";
  const flag = (name: string, fallback: boolean): boolean =>
    fallback ? word(name) !== "false" : word(name) === "true";
  const number = (name: string, fallback: number): number =>
    Number.isFinite(Number(word(name) || NaN)) ? Number(word(name)) : fallback;
  const pixels = (value: string | number): number => lengthOf(value, unit, context) ?? 0;
  const maxDistance = MAX_DISTANCE * context.ratio;
  const distance = (name: string, minimum: number): number =>
    Math.min(maxDistance, Math.max(minimum, pixels(word(name))));
  const choice = <Word extends string>(name: string, ...words: Word[]): Word =>
    words.find((each) => each === word(name)) ?? words[0];
  const [top, right, bottom, left] = parseMargin(options.get("graphic-margin")).map((side) =>
    Math.min(maxDistance, pixels(side)),
  );
  const directions = word("displacementMode")
    .toUpperCase()
    .split(/[\s,]+/);

  return {
    allowOverruns: flag("allowOverruns", true),
    autoWrap: distance("autoWrap", 0),
    charSpacing: distance("charSpacing", -maxDistance),
    conflictResolution: flag("conflictResolution", true),
    directions: [...new Set(directions)].map((name) => COMPASS.indexOf(name)).filter((eighths) => eighths >= 0),
    followLine: flag("followLine", false),
    fontShrinkSizeMin: distance("fontShrinkSizeMin", 0),
    forceLeftToRight: flag("forceLeftToRight", true),
    goodnessOfFit: number("goodnessOfFit", 0.5),
    graphicMargin: [top, right, bottom, left],
    graphicResize: choice("graphic-resize", "none", "proportional", "stretch"),
    independentGraphic: word("graphicPlacement") === "independent",
    group: word("group") === "yes" || flag("group", false),
    kerning: flag("kerning", true),
    labelAllGroup: flag("labelAllGroup", false),
    maxAngleDelta: (number("maxAngleDelta", 22.5) * Math.PI) / 180,
    maxDisplacement: distance("maxDisplacement", 0),
    maxDisplacementInTile: Math.min(distance("maxDisplacement", 0), MAX_DISPLACEMENT_IN_TILE * context.ratio),
    maxLines: Math.min(MAX_LINES, Math.max(0, Math.floor(number("maxLines", 0)))),
    partials: flag("partials", false),
    polygonAlign: choice("polygonAlign", "manual", "ortho", "mbr"),
    repeat: Math.max(0, pixels(word("repeat"))),
    spaceAround: distance("spaceAround", -maxDistance),
    strikethroughText: flag("strikethroughText", false),
    underlineText: flag("underlineText", false),
    wordSpacing: distance("wordSpacing", 0),
  };
}
