import type { FeatureTypeStyle, Rule } from "./model.ts";

/** SE 1.1, clause 10.2: a scale that is a bound but for rounding counts as that bound. */
const SCALE_TOLERANCE = 1e-6;

export function inScale({ minScale = 0, maxScale = Infinity }: Rule, scaleDenominator: number): boolean {
  const scale = scaleDenominator + SCALE_TOLERANCE;
  return minScale <= scale && scale < maxScale;
}

/** The rules that draw on a map of this scale, in their order, without what is meant for the legend alone. */
export function rulesAt(featureTypeStyle: FeatureTypeStyle, scaleDenominator: number): Rule[] {
  if (featureTypeStyle.inclusion === "legendOnly") return [];
  return featureTypeStyle.rules
    .filter((rule) => rule.inclusion !== "legendOnly")
    .filter((rule) => inScale(rule, scaleDenominator))
    .map((rule) => {
      const symbolizers = rule.symbolizers.filter((symbolizer) => symbolizer.inclusion !== "legendOnly");
      return symbolizers.length === rule.symbolizers.length ? rule : { ...rule, symbolizers };
    });
}
