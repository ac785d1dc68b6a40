// The style model, which follows SLD and SE. It holds a style as it was written: an absent value stays absent, and the
// renderer supplies the default.
import type { Warning } from "../base/errors.ts";
import type { Expression, SortKey } from "../filter/expression.ts";

/** `VendorOption`s by their name in lower case. */
export type VendorOptions = ReadonlyMap<string, string>;

export interface Style {
  /** The style's path in the workspace. External graphics are relative to it. */
  readonly file: string;
  readonly name?: string;
  readonly title?: string;
  readonly isDefault?: boolean;
  readonly background?: Fill;
  readonly featureTypeStyles: readonly FeatureTypeStyle[];
  readonly warnings: readonly Warning[];
}

export const BLEND_MODES = [
  "source-over",
  "copy",
  "destination",
  "destination-over",
  "source-in",
  "destination-in",
  "source-out",
  "destination-out",
  "source-atop",
  "destination-atop",
  "xor",
  "multiply",
  "screen",
  "overlay",
  "darken",
  "lighten",
  "color-dodge",
  "color-burn",
  "hard-light",
  "soft-light",
  "difference",
  "exclusion",
] as const;

export type BlendMode = (typeof BLEND_MODES)[number];

export interface Composite {
  readonly mode: BlendMode;
  readonly opacity: number;
}

/** GeoServer's `inclusion` option. */
export type Inclusion = "normal" | "mapOnly" | "legendOnly";

export interface FeatureTypeStyle {
  readonly line?: number;
  readonly rules: readonly Rule[];
  /** `ruleEvaluation=first`: a feature is drawn by the first rule that it matches, not by all. */
  readonly firstMatchOnly?: boolean;
  readonly sortBy?: readonly SortKey[];
  readonly sortByGroup?: string;
  readonly composite?: Composite;
  readonly compositeBase?: boolean;
  readonly inclusion?: Inclusion;
}

export interface Rule {
  readonly name?: string;
  readonly title?: string;
  readonly filter?: Expression;
  readonly isElse?: boolean;
  /** The smallest scale denominator at which the rule applies. */
  readonly minScale?: number;
  /** The rule applies only below this scale denominator. */
  readonly maxScale?: number;
  readonly inclusion?: Inclusion;
  readonly legendGraphic?: Graphic;
  readonly symbolizers: readonly Symbolizer[];
}

export type Unit = "pixel" | "metre" | "foot";

interface SymbolizerBase {
  readonly line?: number;
  readonly geometry?: Expression;
  readonly unit: Unit;
  readonly composite?: Composite;
  readonly inclusion?: Inclusion;
  readonly options: VendorOptions;
}

export interface PointSymbolizer extends SymbolizerBase {
  readonly kind: "point";
  readonly graphic: Graphic;
}

export interface LineSymbolizer extends SymbolizerBase {
  readonly kind: "line";
  readonly stroke?: Stroke;
  readonly perpendicularOffset?: Expression;
}

export interface PolygonSymbolizer extends SymbolizerBase {
  readonly kind: "polygon";
  readonly fill?: Fill;
  readonly stroke?: Stroke;
  readonly displacement?: Pair;
  readonly perpendicularOffset?: Expression;
}

export interface TextSymbolizer extends SymbolizerBase {
  readonly kind: "text";
  readonly label?: Expression;
  /** The fonts in order of preference. */
  readonly fonts: readonly Font[];
  readonly placement?: PointPlacement | LinePlacement;
  readonly halo?: { readonly radius?: Expression; readonly fill?: Fill };
  readonly fill?: Fill;
  readonly shield?: Graphic;
  readonly priority?: Expression;
}

export interface RasterSymbolizer extends SymbolizerBase {
  readonly kind: "raster";
  readonly opacity?: Expression;
  /** One channel for grey, or red, green and blue. */
  readonly channels?: readonly { readonly band: Expression; readonly contrast?: Contrast }[];
  readonly colourMap?: ColourMap;
  readonly contrast?: Contrast;
  readonly shadedRelief?: { readonly brightnessOnly: boolean; readonly reliefFactor?: Expression };
}

export type Symbolizer = PointSymbolizer | LineSymbolizer | PolygonSymbolizer | TextSymbolizer | RasterSymbolizer;

/** SE's `Interpolate` is read as a ramp, and its `Categorize` as intervals that end at `Number.MAX_VALUE`. */
export interface ColourMap {
  /** An interval has the colour of the entry at its upper end. */
  readonly type: "ramp" | "intervals" | "values";
  readonly entries: readonly ColourMapEntry[];
  /** Whether a value equal to an entry's quantity belongs to that entry's interval, and not to the next. */
  readonly includesUpperEnd?: boolean;
}

export interface ColourMapEntry {
  readonly colour: Expression;
  readonly quantity: Expression;
  readonly opacity?: Expression;
  readonly label?: string;
}

export interface Contrast {
  readonly method?: "normalize" | "histogram" | "logarithmic" | "exponential";
  readonly gamma?: Expression;
  /** The options `algorithm`, `minvalue`, `maxvalue` and `correctionfactor`. */
  readonly options: VendorOptions;
}

export interface Pair {
  readonly x?: Expression;
  readonly y?: Expression;
}

export interface Fill {
  readonly colour?: Expression;
  readonly opacity?: Expression;
  readonly graphic?: Graphic;
}

export interface Stroke {
  readonly colour?: Expression;
  readonly opacity?: Expression;
  readonly width?: Expression;
  readonly join?: Expression;
  readonly cap?: Expression;
  /** Evaluates to a list of lengths as text, separated by spaces. */
  readonly dashes?: Expression;
  readonly dashOffset?: Expression;
  readonly graphicFill?: Graphic;
  readonly graphicStroke?: Graphic;
  readonly gap?: Expression;
  readonly initialGap?: Expression;
}

export interface Graphic {
  /** The alternatives. The first that can be drawn is used. */
  readonly symbols: readonly (Mark | ExternalGraphic)[];
  readonly opacity?: Expression;
  readonly size?: Expression;
  readonly rotation?: Expression;
  readonly anchor?: Pair;
  readonly displacement?: Pair;
}

export interface Mark {
  readonly kind: "mark";
  readonly line?: number;
  /** The parser turns `${ECQL}` into an expression, and SE's font and `MarkIndex` into `ttf://family#0x41`. */
  readonly name?: Expression;
  readonly fill?: Fill;
  readonly stroke?: Stroke;
}

export interface ExternalGraphic {
  readonly kind: "external";
  readonly line?: number;
  /** The parser turns `${ECQL}` into an expression, and `InlineContent` into a `data:` URL. */
  readonly href: Expression;
  readonly format?: string;
}

export interface Font {
  readonly line?: number;
  readonly families: readonly Expression[];
  readonly size?: Expression;
  readonly style?: Expression;
  readonly weight?: Expression;
}

interface PointPlacement {
  readonly kind: "point";
  readonly anchor?: Pair;
  readonly displacement?: Pair;
  readonly rotation?: Expression;
}

interface LinePlacement {
  readonly kind: "line";
  readonly perpendicularOffset?: Expression;
  readonly isRepeated?: boolean;
  readonly initialGap?: Expression;
  readonly gap?: Expression;
  readonly isAligned?: boolean;
}
