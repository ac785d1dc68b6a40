import type { Crs } from "../crs/crs.ts";
import type { Expression, Scope } from "../filter/expression.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { RasterSource } from "../sources/raster/raster.ts";
import type { Feature, FeatureSource } from "../sources/source.ts";
import type { Storage } from "../storage/storage.ts";
import type { Style } from "../style/model.ts";
import type { Overview } from "./query/overview.ts";
import type { Colour } from "./surface/surface.ts";
import type { Compatibility } from "./symbols/renderer.ts";
import type { View } from "./view.ts";

/** Immutable: what is compiled from a layer is cached by its identity. Vary one with `{ ...layer, style }`. */
export interface LayerBase {
  readonly name: string;
  readonly crs: Crs;
  /** Of the data, in its own CRS. Absent if there is none. */
  readonly envelope: Envelope | undefined;
  readonly style: Style;
  readonly opacity: number;
  /** The scale denominators between which it shows: the first included, the second not. */
  readonly minScale: number;
  readonly maxScale: number;
  readonly env?: Scope["env"];
  readonly compatibility: Compatibility;
  /** The workspace, for the style's graphics and fonts. */
  readonly storage: Storage;
}

export interface FeatureLayer extends LayerBase {
  readonly kind: "features";
  readonly source: FeatureSource;
  readonly filter?: Expression | undefined;
  /** Smaller stand-ins for the source, smallest first. */
  readonly overviews?: readonly Overview[] | undefined;
  /** Set where the features are drawn from a raster for each view. The source is then only a sample of them. */
  readonly field?: VectorField | undefined;
}

export interface VectorField {
  /** The points in a window of a view's pixels. */
  scan(view: View, window: Readonly<Envelope>, signal?: AbortSignal): AsyncIterable<readonly Feature[]>;
  readonly verify: RasterSource["verify"];
}

export type Interpolation = "nearest" | "bilinear" | "bicubic";

export interface RasterLayer extends LayerBase {
  readonly kind: "raster";
  readonly source: RasterSource;
  /** Absent: nearest for classes, and bilinear for the rest. */
  readonly interpolation: Interpolation | undefined;
}

export type Layer = FeatureLayer | RasterLayer;

/** All that is drawn, bottom first. */
export interface Scene {
  readonly background: Colour | undefined;
  readonly layers: readonly Layer[];
}
