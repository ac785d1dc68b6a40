// The options and results of a legend, which feature layers and raster layers share.
import type { Rule } from "../../style/model.ts";
import type { Layer } from "../scene.ts";
import type { Bitmap } from "../surface/surface.ts";

export interface SwatchOptions {
  /** Default: the rules of all scales are shown. */
  readonly scaleDenominator?: number | undefined;
  /** The name of the only rule to show. */
  readonly rule?: string | undefined;
  /** The size of a swatch, in style pixels. Default: 20. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
  /** Image pixels per style pixel. */
  readonly ratio?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface LegendEntry {
  readonly name?: string | undefined;
  readonly title: string;
  readonly rule?: Rule | undefined;
  readonly swatch: Bitmap;
}

/** The entries of one layer. */
export interface LegendSection {
  readonly layer: Layer;
  readonly entries: readonly LegendEntry[];
}
