import { setImmediate } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { inFile, InputError } from "../../base/errors.ts";
import type { Expression } from "../../filter/expression.ts";
import { emptyEnvelope, envelopeOf } from "../../geometry/envelope.ts";
import type { Feature } from "../../sources/source.ts";
import type { Symbolizer } from "../../style/model.ts";
import type { FeatureLayer } from "../scene.ts";
import type { SymbolContext } from "../symbols/renderer.ts";
import { followsScale, remember, type CompiledRule, type CompiledSymbolizer, type LayerPlan } from "./plan.ts";

/** How far from its envelope a feature's paint can lie. */
export interface PaintBuffer {
  readonly pixels: number;
  /** How far a Geometry expression moves beyond the envelope, in source units. */
  readonly overshoot: number;
}

/** What was measured in a layer's data, by symbolizer and scale. */
export type MeasuredBuffers = Readonly<Record<string, PaintBuffer>>;

/** Takes features in, a batch at a time. */
type Gauge = (features: readonly Feature[]) => Promise<void>;

/** These functions give a geometry within the envelope of their argument. */
const INWARD =
  /^(centroid|interiorPoint|startPoint|endPoint|vertices|pointN|boundary|envelope|convexHull|exteriorRing)$/i;
const KEPT_REACHES = 4096;
const LEAST_FIELD_REACH = 64;

const measured = new WeakMap<FeatureLayer, LRUCache<string, Promise<PaintBuffer>>>();
const comingScans = new WeakMap<FeatureLayer, { readonly gauges: Gauge[]; readonly done: Promise<void> }>();

/** Where the style alone does not tell, the whole source is read to find out. */
export function measureSymbolizerBuffer(
  plan: LayerPlan,
  rule: CompiledRule,
  step: CompiledSymbolizer,
): PaintBuffer | Promise<PaintBuffer> {
  const reach = step.renderer?.buffer ?? 0;
  if (typeof reach === "number" && staysInside(step.definition.geometry)) return { pixels: reach, overshoot: 0 };
  const { layer, scale } = plan;
  return remember(measuredIn(layer), keyOf(layer, step.definition, scale.ratio, scale.scaleDenominator), () =>
    measure(plan, rule, step).catch((error: unknown) => {
      throw inFile(error, layer.style.file);
    }),
  );
}

/** The greatest of one of a label's lengths in the data. `greatestOf` gives that of a batch. */
export async function measuredLength(
  layer: FeatureLayer,
  symbolizer: Symbolizer,
  { ratio, pixelsPerMetre }: SymbolContext,
  name: string,
  greatestOf: (features: readonly Feature[]) => Promise<number>,
): Promise<number> {
  const key = `${keyOf(layer, symbolizer, ratio, pixelsPerMetre)} ${name}`;
  const reach = await remember(measuredIn(layer), key, async () => {
    let pixels = 0;
    await joinScan(layer, async (batch) => void (pixels = Math.max(pixels, await greatestOf(batch))));
    return { pixels: Math.min(pixels, Number.MAX_SAFE_INTEGER), overshoot: 0 };
  });
  return reach.pixels;
}

function keyOf(layer: FeatureLayer, symbolizer: Symbolizer, ratio: number, scale: number): string {
  const symbolizers = layer.style.featureTypeStyles.flatMap(({ rules }) => rules.flatMap((each) => each.symbolizers));
  return `${symbolizers.indexOf(symbolizer)} ${ratio} ${followsScale(symbolizer) && scale}`;
}

/** All that has been measured so far. `publish` stores it, to spare each cold start the reading. */
export async function measuredBuffers(layer: FeatureLayer): Promise<MeasuredBuffers> {
  const entries = await Promise.all([...measuredIn(layer)].map(async ([key, reach]) => [key, await reach] as const));
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function restoreBuffers(layer: FeatureLayer, reaches: MeasuredBuffers): void {
  for (const [key, reach] of Object.entries(reaches)) measuredIn(layer).set(key, Promise.resolve(reach));
}

function measuredIn(layer: FeatureLayer): LRUCache<string, Promise<PaintBuffer>> {
  const known = measured.get(layer) ?? new LRUCache({ maxSize: KEPT_REACHES, sizeCalculation: () => 1 });
  measured.set(layer, known);
  return known;
}

function staysInside(geometry: Expression | undefined): boolean {
  if (geometry?.kind === "call") return INWARD.test(geometry.name) && staysInside(geometry.args[0]);
  return geometry === undefined || geometry.kind === "property";
}

async function measure(
  plan: LayerPlan,
  rule: CompiledRule,
  { renderer, geometry, definition }: CompiledSymbolizer,
): Promise<PaintBuffer> {
  const reach = renderer?.buffer ?? 0;
  const moves = geometry !== undefined && !staysInside(definition.geometry);
  const isDrawn = (feature: Feature): boolean => (plan.test?.(feature) ?? true) && (rule.test?.(feature) ?? true);
  const own = emptyEnvelope();
  let pixels = typeof reach === "number" ? reach : 0;
  let overshoot = 0;
  await joinScan(plan.layer, async (batch) => {
    const features = batch.filter(isDrawn);
    await renderer?.prepare?.(features);
    for (const feature of features) {
      if (typeof reach === "function") pixels = Math.max(pixels, reach(feature) || 0);
      const moved = moves && geometry(feature);
      if (!moved) continue;
      const box = envelopeOf(moved);
      feature.envelope(own);
      const beyond = Math.max(own[0] - box[0], own[1] - box[1], box[2] - own[2], box[3] - own[3]);
      if (Number.isFinite(beyond)) overshoot = Math.max(overshoot, beyond);
    }
  });
  // A field is measured on a sample, which may lack its strongest vectors.
  if (plan.layer.field) pixels = Math.max(pixels * 2, LEAST_FIELD_REACH * plan.scale.ratio);
  if (pixels < Infinity) return { pixels, overshoot };
  throw new InputError("the data makes a symbol endlessly large", {
    file: plan.layer.style.file,
    line: definition.line,
  });
}

/** All the gauges that join within one turn of the event loop share a scan. */
function joinScan(layer: FeatureLayer, gauge: Gauge): Promise<void> {
  const gauges: Gauge[] = [];
  const scan = comingScans.get(layer) ?? { gauges, done: setImmediate().then(() => runScan(layer, gauges)) };
  comingScans.set(layer, scan);
  scan.gauges.push(gauge);
  return scan.done;
}

async function runScan(layer: FeatureLayer, gauges: readonly Gauge[]): Promise<void> {
  comingScans.delete(layer);
  for await (const batch of layer.source.scan({ filter: layer.filter, env: layer.env })) {
    for (const gauge of gauges) await gauge(batch);
  }
}
