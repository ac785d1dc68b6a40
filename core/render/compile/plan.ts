import { LRUCache } from "lru-cache";
import { inFile } from "../../base/errors.ts";
import { compileFilter, compileGeometry, isPlainGeometry } from "../../filter/compile.ts";
import type { Scope, Subject } from "../../filter/expression.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Composite, FeatureTypeStyle, Rule, Symbolizer } from "../../style/model.ts";
import { expressionsOf, rulesAt } from "../../style/rules.ts";
import type { Labeller } from "../labels/labeller.ts";
import type { FeatureLayer, Layer } from "../scene.ts";
import { compileRenderer } from "../symbols/brushes.ts";
import type { SolidPaintOf, SymbolContext, SymbolizerRenderer } from "../symbols/renderer.ts";
import { PIXEL_SIZE, type View } from "../view.ts";
import { queryHintsFor, variablesOf, type QueryHints } from "./query-hints.ts";
import { compileOrder, type Order } from "./sort-by.ts";

export type Scale = Pick<View, "scaleDenominator" | "ratio" | "antialias">;

/** A symbolizer, compiled. It has a brush or a labeller. */
export interface CompiledSymbolizer {
  readonly definition: Symbolizer;
  readonly renderer: SymbolizerRenderer | undefined;
  readonly labeller: Labeller | undefined;
  /** Absent: the feature's own. */
  readonly geometry: ((feature: Subject) => Geometry | null) | undefined;
  /** Whether labels keep clear of what it paints. */
  readonly isLabelObstacle: boolean;
  readonly composite: Composite | undefined;
}

export interface CompiledRule {
  readonly rule: Rule;
  /** Absent: every feature. */
  readonly test: ((feature: Subject) => boolean) | undefined;
  readonly isElse: boolean;
  readonly symbolizers: readonly CompiledSymbolizer[];
  /** One for each of its brushes. Absent if any of those has none. */
  readonly solidPaints: readonly SolidPaintOf[] | undefined;
  /** Whether it makes a label, or stands in the way of one. */
  readonly affectsLabels: boolean;
}

/** A FeatureTypeStyle at one scale. */
export interface Pass {
  readonly style: FeatureTypeStyle;
  /** Else rules come last. */
  readonly rules: readonly CompiledRule[];
  readonly firstMatchOnly: boolean;
  readonly order: Order | undefined;
}

/** What a layer draws at one scale. */
export interface LayerPlan {
  readonly layer: FeatureLayer;
  readonly scale: Scale;
  readonly test: ((feature: Subject) => boolean) | undefined;
  readonly passes: readonly Pass[];
  readonly symbolizers: readonly CompiledSymbolizer[];
  readonly labellers: readonly Labeller[];
  /** What its brushes need of the source, what its labellers do, and what both do. Absent where it has none. */
  readonly paintHints: QueryHints | undefined;
  readonly labelHints: QueryHints | undefined;
  readonly allHints: QueryHints | undefined;
}

interface Compiled {
  readonly plans: LRUCache<string, Promise<LayerPlan>>;
  /** Most symbolizers are the same at every scale, and sharing them shares their sprites. */
  readonly symbolizers: Map<Symbolizer, LRUCache<string, Promise<CompiledSymbolizer>>>;
}

const KEPT_SCALES = 64;
/** GeoServer's name for the scale, which styles read with `env`. */
const SCALE_VARIABLE = "wms_scale_denominator";
const compiled = new WeakMap<FeatureLayer, Compiled>();

export function planLayer(layer: FeatureLayer, { scaleDenominator, ratio, antialias }: Scale): Promise<LayerPlan> {
  let known = compiled.get(layer);
  if (!known) compiled.set(layer, (known = { plans: new LRUCache({ max: KEPT_SCALES }), symbolizers: new Map() }));
  const key = `${scaleDenominator} ${ratio} ${antialias}`;
  return remember(known.plans, key, () => makePlan(layer, { scaleDenominator, ratio, antialias }, known));
}

/** A failure is not kept: it may have been the network's. */
export function remember<T>(cache: LRUCache<string, Promise<T>>, key: string, make: () => Promise<T>): Promise<T> {
  const known = cache.get(key);
  if (known) return known;
  const making = make();
  cache.set(key, making);
  making.catch(() => cache.delete(key));
  return making;
}

/** Writes the rules of a pass that a feature matches over the start of `found`, and gives their number. */
export function matchRules({ rules, firstMatchOnly }: Pass, feature: Subject, found: CompiledRule[]): number {
  let count = 0;
  for (let index = 0; index < rules.length; index++) {
    const rule = rules[index];
    if (rule.isElse ? count > 0 && !found[0].isElse : rule.test && !rule.test(feature)) continue;
    found[count++] = rule;
    if (firstMatchOnly) break;
  }
  return count;
}

export function matchingRules(pass: Pass, feature: Subject): CompiledRule[] {
  const found: CompiledRule[] = [];
  matchRules(pass, feature, found);
  return found;
}

export function symbolContext(layer: Layer, { scaleDenominator, ratio, antialias }: Scale): SymbolContext {
  const scope: Scope = {
    columns: layer.kind === "features" ? layer.source.schema.columns : [],
    env: { [SCALE_VARIABLE]: scaleDenominator, ...layer.env },
  };
  const { compatibility, storage, style } = layer;
  const pixelsPerMetre = ratio / (scaleDenominator * PIXEL_SIZE);
  return { scope, ratio, pixelsPerMetre, antialias, compatibility, storage, styleFile: style.file };
}

/** Whether a symbolizer draws differently as the scale changes. */
export function followsScale(symbolizer: Symbolizer): boolean {
  return symbolizer.unit !== "pixel" || expressionsOf(symbolizer).flatMap(variablesOf).includes(SCALE_VARIABLE);
}

async function makePlan(layer: FeatureLayer, scale: Scale, known: Compiled): Promise<LayerPlan> {
  const context = symbolContext(layer, scale);
  const test = layer.filter && compileFilter(layer.filter, context.scope);
  const shows = scale.scaleDenominator >= layer.minScale && scale.scaleDenominator < layer.maxScale;
  const styles = layer.style.featureTypeStyles.filter((style) => shows && style.inclusion !== "legendOnly");

  function stepOf(symbolizer: Symbolizer): Promise<CompiledSymbolizer> {
    const symbolizers = known.symbolizers.get(symbolizer) ?? new LRUCache({ max: KEPT_SCALES });
    known.symbolizers.set(symbolizer, symbolizers);
    const key = `${followsScale(symbolizer) && scale.scaleDenominator} ${scale.ratio} ${scale.antialias}`;
    return remember(symbolizers, key, () => compileStep(symbolizer, layer, context));
  }

  async function planRule(rule: Rule): Promise<CompiledRule> {
    const drawn = rule.symbolizers.filter(({ kind, inclusion }) => kind !== "raster" && inclusion !== "legendOnly");
    const test = rule.filter && compileFilter(rule.filter, context.scope);
    const symbolizers = await Promise.all(drawn.map(stepOf));
    const affectsLabels = symbolizers.some((step) => step.labeller ?? step.isLabelObstacle);
    return {
      rule,
      test,
      isElse: rule.isElse === true,
      symbolizers,
      solidPaints: solidPaintsOf(symbolizers),
      affectsLabels,
    };
  }

  async function planPass(style: FeatureTypeStyle): Promise<Pass> {
    const active = rulesAt(style, scale.scaleDenominator).filter(({ inclusion }) => inclusion !== "legendOnly");
    const rules = await Promise.all(active.map(planRule));
    rules.sort((a, b) => Number(a.isElse) - Number(b.isElse));
    const order = style.sortBy && compileOrder(style.sortBy, context.scope);
    return { style, rules, firstMatchOnly: style.firstMatchOnly === true, order };
  }

  try {
    const passes = (await Promise.all(styles.map(planPass))).filter(({ rules }) => rules.length > 0);
    const symbolizers = passes.flatMap(({ rules }) => rules.flatMap((rule) => rule.symbolizers));
    return {
      layer,
      scale,
      test,
      passes,
      symbolizers,
      labellers: symbolizers.flatMap(({ labeller }) => labeller ?? []),
      paintHints: queryHintsFor(layer, passes, ({ renderer }) => renderer !== undefined),
      labelHints: queryHintsFor(layer, passes, ({ labeller }) => labeller !== undefined),
      allHints: queryHintsFor(layer, passes, () => true),
    };
  } catch (error) {
    throw inFile(error, layer.style.file);
  }
}

function solidPaintsOf(symbolizers: readonly CompiledSymbolizer[]): SolidPaintOf[] | undefined {
  const inks = symbolizers
    .filter(({ renderer }) => renderer)
    .map(({ renderer, geometry, composite }) => (geometry || composite ? undefined : renderer?.solidPaint));
  return inks.every((ink) => ink !== undefined) ? inks : undefined;
}

async function compileStep(
  symbolizer: Symbolizer,
  layer: FeatureLayer,
  context: SymbolContext,
): Promise<CompiledSymbolizer> {
  const { scope } = context;
  const derived = symbolizer.geometry && !isPlainGeometry(symbolizer.geometry, scope) ? symbolizer.geometry : undefined;
  const geometry = derived && compileGeometry(derived, scope);
  const isLabelObstacle = symbolizer.options.get("labelobstacle")?.toLowerCase() === "true";
  let renderer: SymbolizerRenderer | undefined;
  let labeller: Labeller | undefined;
  if (symbolizer.kind === "text") {
    const { compileLabeller } = await import("../labels/labeller.ts");
    labeller = await compileLabeller(symbolizer, context, layer, derived);
  } else if (symbolizer.kind !== "raster") {
    renderer = await compileRenderer(symbolizer, context);
  }
  return { definition: symbolizer, renderer, labeller, geometry, isLabelObstacle, composite: symbolizer.composite };
}
