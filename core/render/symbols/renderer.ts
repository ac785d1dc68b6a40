import type { Shapes } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { Sprite } from "../surface/sprite.ts";
import type { View } from "../view.ts";
import type { DrawContext } from "./context.ts";
import type { PlacedGraphic } from "./graphics/placed-graphic.ts";
import type { Cursor, HitKind } from "./renderers/hit-test.ts";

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
  readonly needsWholeGeometry: boolean;
  /** Loads what these features need, such as icons named by an attribute, before any of them is painted. */
  prepare?(features: readonly Feature[]): Promise<void>;
  /** What a point symbolizer draws at each centre, for labels to keep clear of. */
  placedGraphic?(feature: Feature): PlacedGraphic | undefined;
  /** Present where an ink may stand in for `paint`. */
  readonly solidPaint?: SolidPaintOf | undefined;
  paint(feature: Feature, shapes: Shapes, drawContext: DrawContext): void;
  /** How a cursor meets what `paint` draws, if it does. The gaps in a dashed line count as line. */
  hitTest(feature: Feature, shapes: Shapes, cursor: Cursor, view: View): HitKind | undefined;
}
