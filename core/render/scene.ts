// What is drawn: a scene is a stack of layers, and a layer is a source with a style.
import type { Crs } from "../crs/crs.ts";
import type { Expression, Scope } from "../filter/expression.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { RasterSource } from "../sources/raster/raster.ts";
import type { Feature, FeatureSource } from "../sources/source.ts";
import type { Style } from "../style/model.ts";
import type { LayerCache } from "./compile/layer-cache.ts";
import type { Overview } from "./query/overview.ts";
import type { StyleAssets } from "./style-assets.ts";
import type { Colour } from "./surface/surface.ts";
import type { Compatibility } from "./symbols/compatibility.ts";
import type { View } from "./view.ts";

/** A layer is immutable. A request varies a copy of it: see core/map/compose.ts. */
export interface LayerBase {
  readonly name: string;
  readonly crs: Crs;
  /** The bounds of the data, in the layer's CRS. Undefined if there is no data. */
  readonly envelope: Envelope | undefined;
  readonly style: Style;
  readonly opacity: number;
  /** The layer shows at scale denominators from `minScale` up to, but not including, `maxScale`. */
  readonly minScale: number;
  readonly maxScale: number;
  /** The variables that expressions read with the `env` function. */
  readonly env?: Scope["env"];
  readonly compatibility: Compatibility;
  readonly assets: StyleAssets;
  /** Shared by the copies of the layer that have the same source, CRS and `filter`. */
  readonly cache: LayerCache;
  /** Set on a copy that a request has given another style or variables. */
  readonly isComposed?: boolean;
}

export interface FeatureLayer extends LayerBase {
  readonly kind: "features";
  readonly source: FeatureSource;
  /** The map file's filter. Use `filterOf` to learn which features are drawn. */
  readonly filter?: Expression | undefined;
  /** What one request adds to `filter`. It is kept apart so that all requests share one compiled layer. */
  readonly requestFilter?: Expression | undefined;
  /** Simplified copies of the source for low zooms, smallest first. */
  readonly overviews?: readonly Overview[] | undefined;
  /** Set if the features are points sampled from a raster for each view. `source` then holds only examples. */
  readonly field?: VectorField | undefined;
}

export interface VectorField {
  /** Returns the points in a window of a view's pixels. */
  scan(view: View, window: Readonly<Envelope>, signal?: AbortSignal): AsyncIterable<readonly Feature[]>;
  readonly verify: RasterSource["verify"];
}

export type Interpolation = "nearest" | "bilinear" | "bicubic";

export interface RasterLayer extends LayerBase {
  readonly kind: "raster";
  readonly source: RasterSource;
  /** Default: nearest for classes, and bilinear for the rest. */
  readonly interpolation: Interpolation | undefined;
}

export type Layer = FeatureLayer | RasterLayer;

/** The layers are in drawing order, bottom first. */
export interface Scene {
  readonly background: Colour | undefined;
  readonly layers: readonly Layer[];
}

/** Returns the filter that a feature must pass to be drawn. */
export function filterOf({ filter, requestFilter }: FeatureLayer): Expression | undefined {
  return filter && requestFilter ? { kind: "and", operands: [filter, requestFilter] } : (filter ?? requestFilter);
}
