// A style as it is compiled for one scale: passes hold rules, and rules hold symbolizers.
import type { EvaluationFeature } from "../../filter/expression.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Composite, FeatureTypeStyle, Rule, Symbolizer } from "../../style/model.ts";
import type { Labeller } from "../labels/labeller.ts";
import type { SolidPaintOf, SymbolizerRenderer } from "../symbols/renderer.ts";
import type { View } from "../view.ts";
import type { SortOrder } from "./sort-by.ts";

/** All that compiling depends on in a view. */
export type Scale = Pick<View, "scaleDenominator" | "ratio" | "antialias">;

/** A text symbolizer has a labeller. A point, line or polygon symbolizer has a renderer. */
export interface CompiledSymbolizer {
  readonly definition: Symbolizer;
  /** Its index among all the symbolizers of the style. */
  readonly position: number;
  readonly renderer: SymbolizerRenderer | undefined;
  readonly labeller: Labeller | undefined;
  /** Evaluates its `Geometry` expression. Undefined if it draws the feature's own geometry. */
  readonly geometry: ((feature: EvaluationFeature) => Geometry | null) | undefined;
  /** Whether labels keep clear of what it paints. */
  readonly isLabelObstacle: boolean;
  readonly composite: Composite | undefined;
}

export interface CompiledRule {
  readonly rule: Rule;
  /** Undefined if the rule has no filter. */
  readonly test: ((feature: EvaluationFeature) => boolean) | undefined;
  readonly isElse: boolean;
  readonly symbolizers: readonly CompiledSymbolizer[];
  /** For the fast path, one for each renderer. Undefined if any renderer needs the general path. */
  readonly solidPaints: readonly SolidPaintOf[] | undefined;
  /** Whether it makes a label or a label obstacle. */
  readonly affectsLabels: boolean;
}

/** A FeatureTypeStyle at one scale. Passes are stacked in order, as a road's fill is over its casing. */
export interface Pass {
  readonly style: FeatureTypeStyle;
  /** Else rules come last. */
  readonly rules: readonly CompiledRule[];
  readonly firstMatchOnly: boolean;
  readonly order: SortOrder | undefined;
}
