// Compiles a layer's style: its filters become closures, and its symbolizers become renderers and labellers.
import { LRUCache } from "lru-cache";
import { remember } from "../../base/remember.ts";
import { compileFilter, compileGeometry, isDefaultGeometry } from "../../filter/compile.ts";
import type { FeatureTypeStyle, Rule, Symbolizer } from "../../style/model.ts";
import { rulesAt, symbolizersOf } from "../../style/rules.ts";
import type { Labeller, MeasureLength } from "../labels/labeller.ts";
import type { FeatureLayer } from "../scene.ts";
import { compileRenderer } from "../symbols/compile.ts";
import type { SymbolContext } from "../symbols/context.ts";
import type { SolidPaintOf, SymbolizerRenderer } from "../symbols/renderer.ts";
import { dependsOnScale, symbolContext } from "./context.ts";
import { measureLabelLength } from "./measure.ts";
import type { CompiledRule, CompiledSymbolizer, Pass, Scale } from "./model.ts";
import { compileSortOrder } from "./sort-by.ts";

const KEPT_SCALES = 64;

/** One style of a layer, with one set of variables. It compiles each scale when that is first drawn. */
export class CompiledLayer {
  readonly #layer: FeatureLayer;
  readonly #positions: ReadonlyMap<Symbolizer, number>;
  /** Most symbolizers are the same at every scale, and sharing them shares their sprites too. */
  readonly #symbolizers = new Map<Symbolizer, LRUCache<string, Promise<CompiledSymbolizer>>>();

  constructor(layer: FeatureLayer) {
    this.#layer = layer;
    this.#positions = new Map(symbolizersOf(layer.style).map((symbolizer, position) => [symbolizer, position]));
  }

  /** Returns the passes that have a rule at this scale. */
  async passesAt(scale: Scale): Promise<Pass[]> {
    const { minScale, maxScale, style } = this.#layer;
    if (!(scale.scaleDenominator >= minScale && scale.scaleDenominator < maxScale)) return [];
    const context = symbolContext(this.#layer, scale);
    const drawn = style.featureTypeStyles.filter(({ inclusion }) => inclusion !== "legendOnly");
    const passes = await Promise.all(drawn.map((each) => this.#compilePass(each, scale, context)));
    return passes.filter(({ rules }) => rules.length > 0);
  }

  async #compilePass(style: FeatureTypeStyle, scale: Scale, context: SymbolContext): Promise<Pass> {
    const active = rulesAt(style, scale.scaleDenominator);
    const rules = await Promise.all(active.map((rule) => this.#compileRule(rule, scale, context)));
    rules.sort((a, b) => Number(a.isElse) - Number(b.isElse));
    const order = style.sortBy && compileSortOrder(style.sortBy, context.scope);
    return { style, rules, firstMatchOnly: style.firstMatchOnly === true, order };
  }

  async #compileRule(rule: Rule, scale: Scale, context: SymbolContext): Promise<CompiledRule> {
    const test = rule.filter && compileFilter(rule.filter, context.scope);
    const compiling = rule.symbolizers
      .filter(({ kind }) => kind !== "raster")
      .map((symbolizer) => {
        const byScale = this.#symbolizers.get(symbolizer) ?? new LRUCache({ max: KEPT_SCALES });
        this.#symbolizers.set(symbolizer, byScale);
        const key = `${dependsOnScale(symbolizer) && scale.scaleDenominator} ${scale.ratio} ${scale.antialias}`;
        return remember(byScale, key, () => this.#compileSymbolizer(symbolizer, rule, context));
      });
    const symbolizers = await Promise.all(compiling);
    return {
      rule,
      test,
      isElse: rule.isElse === true,
      symbolizers,
      solidPaints: solidPaintsOf(symbolizers),
      affectsLabels: symbolizers.some(({ labeller, isLabelObstacle }) => labeller !== undefined || isLabelObstacle),
    };
  }

  async #compileSymbolizer(symbolizer: Symbolizer, rule: Rule, context: SymbolContext): Promise<CompiledSymbolizer> {
    const layer = this.#layer;
    const { scope } = context;
    const position = this.#positions.get(symbolizer) as number;
    const derived =
      symbolizer.geometry && !isDefaultGeometry(symbolizer.geometry, scope) ? symbolizer.geometry : undefined;
    const geometry = derived && compileGeometry(derived, scope);
    const isLabelObstacle = symbolizer.options.get("labelobstacle")?.toLowerCase() === "true";
    let renderer: SymbolizerRenderer | undefined;
    let labeller: Labeller | undefined;
    if (symbolizer.kind === "text") {
      const { compileLabeller } = await import("../labels/labeller.ts");
      const measure: MeasureLength = (name, greatestOf) =>
        measureLabelLength(layer, { symbolizer, rule, position }, context, name, greatestOf);
      labeller = await compileLabeller(symbolizer, context, layer.source.schema.geometryType, derived, measure);
    } else if (symbolizer.kind !== "raster") {
      renderer = await compileRenderer(symbolizer, context);
    }
    const { composite } = symbolizer;
    return { definition: symbolizer, position, renderer, labeller, geometry, isLabelObstacle, composite };
  }
}

function solidPaintsOf(symbolizers: readonly CompiledSymbolizer[]): SolidPaintOf[] | undefined {
  const paints = symbolizers
    .filter(({ renderer }) => renderer)
    .map(({ renderer, geometry, composite }) => (geometry || composite ? undefined : renderer?.solidPaint));
  return paints.every((paint) => paint !== undefined) ? paints : undefined;
}
