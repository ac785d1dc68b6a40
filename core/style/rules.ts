import type { FeatureTypeStyle, Rule, Style, Symbolizer } from "./model.ts";

/** A scale that differs from a rule's bound only by rounding counts as that bound (SE 1.1, clause 10.2). */
const SCALE_TOLERANCE = 1e-6;

export function inScale({ minScale = 0, maxScale = Infinity }: Rule, scaleDenominator: number): boolean {
  const scale = scaleDenominator + SCALE_TOLERANCE;
  return minScale <= scale && scale < maxScale;
}

/** Returns the rules that apply at a scale, in order, without the rules and symbolizers that are `legendOnly`. */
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

/** Returns the rules of all of a style's FeatureTypeStyles, in their order. */
export function rulesOf({ featureTypeStyles }: Style): Rule[] {
  return featureTypeStyles.flatMap(({ rules }) => rules);
}

export function symbolizersOf(style: Style): Symbolizer[] {
  return rulesOf(style).flatMap(({ symbolizers }) => symbolizers);
}
