import type { Rule } from "../../style/model.ts";
import type { Layer } from "../scene.ts";
import type { Bitmap } from "../surface/surface.ts";

export interface SwatchOptions {
  /** Absent: the rules of all scales. */
  readonly scaleDenominator?: number | undefined;
  /** The name of the only rule to show. */
  readonly rule?: string | undefined;
  /** Of a swatch, in a style's pixels. Absent: 20. */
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

export interface LegendSection {
  readonly layer: Layer;
  readonly entries: readonly LegendEntry[];
}
