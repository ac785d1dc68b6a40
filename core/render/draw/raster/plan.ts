import { inFile } from "../../../base/errors.ts";
import { compileFilter, NO_SUBJECT } from "../../../filter/compile.ts";
import type { Scope } from "../../../filter/expression.ts";
import type { FeatureTypeStyle, Rule } from "../../../style/model.ts";
import { rulesAt } from "../../../style/rules.ts";
import { symbolContext } from "../../compile/context.ts";
import { CacheSection } from "../../compile/layer-cache.ts";
import { layerKey } from "../../compile/layer-key.ts";
import type { RasterLayer } from "../../scene.ts";
import { compileTint, type Tint } from "./tint.ts";

/** A FeatureTypeStyle of a raster at one scale. */
export interface CoveragePass {
  readonly style: FeatureTypeStyle;
  readonly tints: readonly Tint[];
}

const PLANS = new CacheSection<CoveragePass[]>(128);

export function planCoverage(layer: RasterLayer, scaleDenominator: number): Promise<CoveragePass[]> {
  return layer.cache.get(PLANS, `${layerKey(layer)} ${scaleDenominator}`, () =>
    makePlan(layer, scaleDenominator).catch((error: unknown) => {
      throw inFile(error, layer.style.file);
    }),
  );
}

/** A raster has no attributes, so its style's expressions can read variables alone. */
export function scopeOf(layer: RasterLayer, scaleDenominator: number): Scope {
  return symbolContext(layer, { scaleDenominator, ratio: 1, antialias: true }).scope;
}

export function passesFilter({ filter }: Rule, scope: Scope): boolean {
  return !filter || compileFilter(filter, scope)(NO_SUBJECT);
}

async function makePlan(layer: RasterLayer, scaleDenominator: number): Promise<CoveragePass[]> {
  if (!(scaleDenominator >= layer.minScale && scaleDenominator < layer.maxScale)) return [];
  const scope = scopeOf(layer, scaleDenominator);
  const passes = layer.style.featureTypeStyles.map(async (style) => {
    const active = rulesAt(style, scaleDenominator);
    const matching = active.filter((rule) => !rule.isElse && passesFilter(rule, scope));
    const rules = matching.length > 0 ? matching : active.filter(({ isElse }) => isElse);
    const symbolizers = rules.slice(0, style.firstMatchOnly ? 1 : undefined).flatMap((rule) => rule.symbolizers);
    const tints = symbolizers.flatMap((each) => (each.kind === "raster" ? [compileTint(each, layer, scope)] : []));
    return { style, tints: await Promise.all(tints) };
  });
  return (await Promise.all(passes)).filter(({ tints }) => tints.length > 0);
}
