// The first step of a render. A layer's plan says what the layer draws at one scale, and what that needs of its source.
import { LRUCache } from "lru-cache";
import { inFile, InputError } from "../../base/errors.ts";
import { MemoryCache } from "../../base/memory-cache.ts";
import { remember } from "../../base/remember.ts";
import { compileFilter } from "../../filter/compile.ts";
import type { EvaluationFeature } from "../../filter/expression.ts";
import type { Labeller } from "../labels/labeller.ts";
import { filterOf, type FeatureLayer, type Scene } from "../scene.ts";
import { CompiledLayer } from "./compiled-layer.ts";
import { symbolContext } from "./context.ts";
import { CacheSection, LayerCache } from "./layer-cache.ts";
import { contentLength, layerKey } from "./layer-key.ts";
import type { CompiledSymbolizer, Pass, Scale } from "./model.ts";
import { queryHintsFor, type QueryHints } from "./query-hints.ts";

export interface LayerPlan {
  readonly layer: FeatureLayer;
  readonly scale: Scale;
  /** Equal for the plans of one layer that have the same passes. */
  readonly key: string;
  /** The layer's filter and the request's. Undefined if there is neither. */
  readonly test: ((feature: EvaluationFeature) => boolean) | undefined;
  readonly passes: readonly Pass[];
  readonly symbolizers: readonly CompiledSymbolizer[];
  readonly labellers: readonly Labeller[];
  /** What the renderers need of the source, what the labellers need, and what both do. Undefined if there are none. */
  readonly paintHints: QueryHints | undefined;
  readonly labelHints: QueryHints | undefined;
  readonly allHints: QueryHints | undefined;
}

interface CachedLayer {
  readonly compiled: CompiledLayer;
  readonly plans: LRUCache<string, Promise<LayerPlan>>;
}

const KEPT_SCALES = 64;
/** Roughly the memory that a plan takes for each character of its style and variables, written as JSON. */
const BYTES_PER_CHARACTER = 16;

/** The map file's own style, which is kept for as long as the map is loaded. */
const OWN_STYLE = new CacheSection<CachedLayer>(4);
/** Clients can send any number of styles and variables, so what is compiled for those counts against the budget. */
const composedLayers = new MemoryCache<CachedLayer>();

/** Returns a plan for each of the scene's layers, or undefined for a raster layer. */
export function planScene({ layers }: Pick<Scene, "layers">, scale: Scale): Promise<(LayerPlan | undefined)[]> {
  return Promise.all(layers.map((layer) => (layer.kind === "features" ? planLayer(layer, scale) : undefined)));
}

/** Returns the labellers of all layers. The labels of one layer can displace those of any other. */
export function labellersOf(plans: readonly (LayerPlan | undefined)[]): Labeller[] {
  return plans.flatMap((plan) => plan?.labellers ?? []);
}

export async function planLayer(
  layer: FeatureLayer,
  { scaleDenominator, ratio, antialias }: Scale,
): Promise<LayerPlan> {
  const scale = { scaleDenominator, ratio, antialias };
  try {
    const plan = await planWithoutRequestFilter(layer, scale);
    return layer.requestFilter ? assemblePlan(layer, scale, plan.key, plan.passes) : { ...plan, layer };
  } catch (error) {
    if (!(layer.requestFilter && error instanceof InputError)) throw inFile(error, layer.style.file);
    // A label may be over a size limit only on features that the request leaves out.
    return planLayer({ ...layer, filter: filterOf(layer), requestFilter: undefined, cache: new LayerCache() }, scale);
  }
}

async function planWithoutRequestFilter(requested: FeatureLayer, scale: Scale): Promise<LayerPlan> {
  const layer = requested.requestFilter ? { ...requested, requestFilter: undefined } : requested;
  const compiledKey = layerKey(layer);
  const { compiled, plans } = await cachedLayer(layer, compiledKey);
  const key = `${compiledKey} ${scale.scaleDenominator} ${scale.ratio} ${scale.antialias}`;
  return remember(plans, key, async () => assemblePlan(layer, scale, key, await compiled.passesAt(scale)));
}

async function cachedLayer(layer: FeatureLayer, key: string): Promise<CachedLayer> {
  const make = (): CachedLayer => ({ compiled: new CompiledLayer(layer), plans: new LRUCache({ max: KEPT_SCALES }) });
  if (!layer.isComposed) return layer.cache.get(OWN_STYLE, key, async () => make());
  const fullKey = `${layer.cache.id} ${key}`;
  const cached = composedLayers.get(fullKey) ?? make();
  composedLayers.set(fullKey, cached, contentLength(layer) * BYTES_PER_CHARACTER * (cached.plans.size + 2));
  return cached;
}

function assemblePlan(layer: FeatureLayer, scale: Scale, key: string, passes: readonly Pass[]): LayerPlan {
  const filter = filterOf(layer);
  const symbolizers = passes.flatMap(({ rules }) => rules.flatMap((rule) => rule.symbolizers));
  return {
    layer,
    scale,
    key,
    test: filter && compileFilter(filter, symbolContext(layer, scale).scope),
    passes,
    symbolizers,
    labellers: symbolizers.flatMap(({ labeller }) => labeller ?? []),
    paintHints: queryHintsFor(layer, passes, ({ renderer }) => renderer !== undefined),
    labelHints: queryHintsFor(layer, passes, ({ labeller }) => labeller !== undefined),
    allHints: queryHintsFor(layer, passes, () => true),
  };
}
