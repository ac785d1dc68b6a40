// Compiles a TextSymbolizer into a labeller: its style, and the limits on the size of its labels that tiles depend on.
import type { EvaluationFeature, Expression } from "../../filter/expression.ts";
import type { GeometryType } from "../../geometry/geometry.ts";
import type { TextSymbolizer } from "../../style/model.ts";
import type { SymbolContext } from "../symbols/context.ts";
import { compileLabelStyle, type LabelStyle } from "./style/label-style.ts";
import { measureLimits, type LabelLimits, type MeasureMaximum } from "./style/limits.ts";

export interface Labeller extends LabelStyle {
  readonly limits: LabelLimits;
  /** Whether each feature is a single point, so that its label's position is known as soon as the feature is read. */
  readonly isPointLayer: boolean;
  /** Loads the graphics that the given features name. It is undefined if there is nothing to load. */
  readonly prepare: ((features: readonly EvaluationFeature[]) => Promise<void>) | undefined;
}

const POINT_FUNCTIONS = new Set(["centroid", "interiorpoint", "startpoint", "endpoint", "pointn"]);

/**
 * Returns the greatest value of a length among the features of the symbolizer's rule. `greatestOf` measures one batch.
 */
export type MeasureLength = (
  name: string,
  greatestOf: (features: readonly EvaluationFeature[]) => Promise<number>,
) => Promise<number>;

/** `derived` is the symbolizer's `Geometry` expression, or undefined if the feature's own geometry is labelled. */
export async function compileLabeller(
  symbolizer: TextSymbolizer,
  context: SymbolContext,
  geometryType: GeometryType | undefined,
  derived: Expression | undefined,
  measure: MeasureLength,
): Promise<Labeller> {
  const style = await compileLabelStyle(symbolizer, context);
  const isDerivedPoint = derived?.kind === "call" && POINT_FUNCTIONS.has(derived.name.toLowerCase());
  const type = isDerivedPoint ? "Point" : derived ? undefined : geometryType;
  const loaders = [style.shield, style.fill, style.halo].flatMap((part) => part?.prepare ?? []);
  const prepare = async (features: readonly EvaluationFeature[]): Promise<void> => {
    await Promise.all(loaders.map((load) => load(features)));
  };
  return {
    ...style,
    limits: await measureLimits(style, type, maximumMeasurer(style, measure)),
    isPointLayer: !derived && type === "Point",
    prepare: loaders.length > 0 ? prepare : undefined,
  };
}

/** Features without text get no label, so their values do not count. */
function maximumMeasurer(style: LabelStyle, measure: MeasureLength): MeasureMaximum {
  return (name, bound) =>
    measure(name, async (batch) => {
      const features = batch.filter((feature) => style.text(feature) !== undefined);
      if (name === "shield") await style.shield?.prepare?.(features);
      return features.reduce((most, feature) => Math.max(most, bound(feature) || 0), 0);
    });
}
