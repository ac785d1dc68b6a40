import type { Scope } from "../../filter/expression.ts";
import type { Shapes } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { StyleAssets } from "../style-assets.ts";
import type { Sprite } from "../surface/sprite.ts";
import type { Surface } from "../surface/surface.ts";
import type { Projector } from "../transform/projection.ts";
import type { View } from "../view.ts";
import type { Emblem } from "./graphic.ts";

export type Compatibility = "standard" | "geoserver";

/** What a symbolizer is compiled against. It holds for every view of one scale, so the result is kept. */
export interface SymbolContext {
  readonly scope: Scope;
  /** Image pixels per style pixel. */
  readonly ratio: number;
  /** Image pixels per metre on the ground, for units of measure. */
  readonly pixelsPerMetre: number;
  readonly antialias: boolean;
  readonly compatibility: Compatibility;
  readonly assets: StyleAssets;
  /** The style's path in the workspace. */
  readonly styleFile: string;
}

/** Where a feature is being drawn. */
export interface DrawContext {
  readonly view: View;
  readonly surface: Surface;
  readonly projector: Projector;
}

/** A place in the image, and how many pixels it may miss by. */
export interface Cursor {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/** On a feature's paint, just outside a polygon but on or near its outline, or within it where it has no paint. */
export type Contact = "paint" | "edge" | "unpainted";

/** What the kernels can paint unaided: a plain fill and a rounded stroke, or else a sprite on whole pixels. */
export interface SolidPaint {
  /** Premultiplied pixels. */
  readonly fill: number;
  readonly stroke: number;
  /** Of the stroke. 0: it has none. */
  readonly width: number;
  /** 1 if the stroke has butt caps. */
  readonly butt: number;
  readonly sprite: Sprite | undefined;
  /** From the point to the sprite's origin. */
  readonly dx: number;
  readonly dy: number;
}

/** Gives `false` for a feature that takes more than an ink. */
export type SolidPaintOf = (feature: Feature) => SolidPaint | false;

/** A point, line or polygon symbolizer, compiled for one scale. */
export interface SymbolizerRenderer {
  /** How many pixels its paint can lie from the geometry. A function where only the data can tell. */
  readonly buffer: number | ((feature: Feature) => number);
  /** Whether it measures along the geometry or finds its centre, and so cannot do with the part in view. */
  readonly needsWhole: boolean;
  /** Loads what these features need, such as icons named by an attribute, before any of them is painted. */
  prepare?(features: readonly Feature[]): Promise<void>;
  /** What a point symbolizer draws at each centre, for labels to keep clear of. */
  emblem?(feature: Feature): Emblem | undefined;
  /** Present where an ink may stand in for `paint`. */
  readonly solidPaint?: SolidPaintOf | undefined;
  paint(feature: Feature, shapes: Shapes, drawContext: DrawContext): void;
  /** How a cursor meets what `paint` draws, if it does. The gaps in a dashed line count as line. */
  contact(feature: Feature, shapes: Shapes, cursor: Cursor, view: View): Contact | undefined;
}
