// The layer plan of a raster: selects the rules that apply at one scale, and compiles their RasterSymbolizers.

import { inFile } from "../../../base/errors.ts";
import { compileFilter, NO_FEATURE } from "../../../filter/compile.ts";
import type { Scope } from "../../../filter/expression.ts";
import type { FeatureTypeStyle, Rule } from "../../../style/model.ts";
import { rulesAt } from "../../../style/rules.ts";
import { symbolContext } from "../../compile/context.ts";
import { CacheSection } from "../../compile/layer-cache.ts";
import { layerKey } from "../../compile/layer-key.ts";
import type { RasterLayer } from "../../scene.ts";
import { compileRasterRenderer, type RasterRenderer } from "./renderer.ts";

/** A FeatureTypeStyle of a raster at one scale. */
export interface RasterPass {
  readonly style: FeatureTypeStyle;
  readonly renderers: readonly RasterRenderer[];
}

const PLANS = new CacheSection<RasterPass[]>(128);

export function planRaster(layer: RasterLayer, scaleDenominator: number): Promise<RasterPass[]> {
  return layer.cache.get(PLANS, `${layerKey(layer)} ${scaleDenominator}`, () =>
    makePlan(layer, scaleDenominator).catch((error: unknown) => {
      throw inFile(error, layer.style.file);
    }),
  );
}

/** A raster has no attributes, so the expressions in its style can read only variables. */
export function scopeOf(layer: RasterLayer, scaleDenominator: number): Scope {
  return symbolContext(layer, { scaleDenominator, ratio: 1, antialias: true }).scope;
}

export function passesFilter({ filter }: Rule, scope: Scope): boolean {
  return !filter || compileFilter(filter, scope)(NO_FEATURE);
}

async function makePlan(layer: RasterLayer, scaleDenominator: number): Promise<RasterPass[]> {
  if (!(scaleDenominator >= layer.minScale && scaleDenominator < layer.maxScale)) return [];
  const scope = scopeOf(layer, scaleDenominator);
  const passes = layer.style.featureTypeStyles.map(async (style) => {
    const active = rulesAt(style, scaleDenominator);
    const matching = active.filter((rule) => !rule.isElse && passesFilter(rule, scope));
    const rules = matching.length > 0 ? matching : active.filter(({ isElse }) => isElse);
    const symbolizers = rules.slice(0, style.firstMatchOnly ? 1 : undefined).flatMap((rule) => rule.symbolizers);
    const renderers = symbolizers.flatMap((each) =>
      each.kind === "raster" ? [compileRasterRenderer(each, layer, scope)] : [],
    );
    return { style, renderers: await Promise.all(renderers) };
  });
  return (await Promise.all(passes)).filter(({ renderers }) => renderers.length > 0);
}
