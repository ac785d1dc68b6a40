// The interface of a compiled point, line or polygon symbolizer. The implementations are in renderers/.
import type { Shapes } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { Sprite } from "../surface/sprite.ts";
import type { View } from "../view.ts";
import type { DrawContext } from "./context.ts";
import type { PlacedGraphic } from "./graphics/placed-graphic.ts";
import type { Cursor, HitKind } from "./renderers/hit-test.ts";

/**
 * A style that the WebAssembly kernels can paint by themselves on the fast path. It is either a plain fill with a
 * stroke that `canStrokeByDistance` accepts, or a sprite on whole pixels.
 */
export interface SolidPaint {
  /** The colours of the fill and the stroke, each packed as a premultiplied pixel. 0 is transparent. */
  readonly fill: number;
  readonly stroke: number;
  /** The width of the stroke, or 0 if there is no stroke. */
  readonly width: number;
  /** 1 if the stroke has butt caps, else 0. */
  readonly butt: number;
  readonly sprite: Sprite | undefined;
  /** The offset from the feature's point to the sprite's origin. */
  readonly dx: number;
  readonly dy: number;
}

/** Returns `false` for a feature whose style needs the general path. */
export type SolidPaintOf = (feature: Feature) => SolidPaint | false;

/** A point, line or polygon symbolizer, compiled for one scale. */
export interface SymbolizerRenderer {
  /** How many pixels the paint can extend beyond the geometry. It is a function if that depends on the data. */
  readonly buffer: number | ((feature: Feature) => number);
  /**
   * Whether the renderer measures along the geometry or finds its centre, and so cannot be given a clipped geometry.
   */
  readonly needsWholeGeometry: boolean;
  /** Loads what the features need, such as icons named by an attribute. It must finish before they are painted. */
  prepare?(features: readonly Feature[]): Promise<void>;
  /** Returns the graphic that a point symbolizer draws, so that labels can avoid it. */
  placedGraphic?(feature: Feature): PlacedGraphic | undefined;
  /** Present if the fast path may use a solid paint in place of calling `paint`. */
  readonly solidPaint?: SolidPaintOf | undefined;
  paint(feature: Feature, shapes: Shapes, drawContext: DrawContext): void;
  /** Returns how the cursor hits what `paint` draws, or undefined for a miss. Gaps between dashes count as line. */
  hitTest(feature: Feature, shapes: Shapes, cursor: Cursor, view: View): HitKind | undefined;
}
