// Finds the largest size that the data gives a symbolizer, where the style takes a size from an attribute. That needs
// a scan of the whole source, so each result is cached under a key made of only what can change it. A request's
// filter cannot: what is large enough for all features is large enough for some. `publish` stores the results.
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../base/errors.ts";
import { compileFilter } from "../../filter/compile.ts";
import type { Expression, Scope } from "../../filter/expression.ts";
import { variablesOf } from "../../filter/inspect.ts";
import { emptyEnvelope, envelopeOf } from "../../geometry/envelope.ts";
import type { Feature } from "../../sources/source.ts";
import { expressionsOf } from "../../style/expressions.ts";
import type { Rule, Style, Symbolizer } from "../../style/model.ts";
import { rulesOf } from "../../style/rules.ts";
import { filterOf, type FeatureLayer } from "../scene.ts";
import type { SymbolContext } from "../symbols/context.ts";
import { dependsOnScale, SCALE_VARIABLE, symbolContext } from "./context.ts";
import { CacheSection, type LayerCache } from "./layer-cache.ts";
import { contentKey } from "./layer-key.ts";
import type { CompiledSymbolizer, Scale } from "./model.ts";

/** How far outside its envelope a feature's paint can lie. The two distances add up. */
export interface PaintBuffer {
  readonly pixels: number;
  /** How far a `Geometry` expression, such as `buffer`, can move outside the envelope. */
  readonly sourceUnits: number;
}

/**
 * A layer's measurements as they are stored. A key has the symbolizer's position, the ratio, the scale and, for a
 * label, the name of the length. `overshoot` is the stored name of `sourceUnits`.
 */
export type MeasuredBuffers = Readonly<Record<string, { readonly pixels: number; readonly overshoot: number }>>;

/** A symbolizer, and its place in the style. */
interface StyleEntry {
  readonly symbolizer: Symbolizer;
  readonly rule: Rule;
  readonly position: number;
}

type BatchConsumer = (features: readonly Feature[]) => Promise<void>;

/** A scan that starts in the next turn of the event loop. Measurements that are asked for until then share it. */
interface PendingScan {
  readonly cache: LayerCache;
  readonly key: string;
  readonly consumers: BatchConsumer[];
  readonly done: Promise<void>;
}

/** These functions return a geometry within the envelope of their argument. */
const INWARD_FUNCTIONS =
  /^(centroid|interiorPoint|startPoint|endPoint|vertices|pointN|boundary|envelope|convexHull|exteriorRing)$/i;
const MIN_FIELD_BUFFER = 64;
const MEASUREMENTS = new CacheSection<PaintBuffer>(4096);

const pendingScans = new Set<PendingScan>();

/** Lists a style's symbolizers in the order of their positions. */
function entriesOf(style: Style): StyleEntry[] {
  return rulesOf(style)
    .flatMap((rule) => rule.symbolizers.map((symbolizer) => ({ symbolizer, rule })))
    .map((entry, position) => ({ ...entry, position }));
}

/** Scans the source only if the style alone does not tell the buffer. */
export async function measureSymbolizerBuffer(
  layer: FeatureLayer,
  scale: Scale,
  rule: Rule,
  compiled: CompiledSymbolizer,
): Promise<PaintBuffer> {
  const { definition: symbolizer, position, renderer } = compiled;
  const pixels = renderer?.buffer ?? 0;
  if (typeof pixels === "number" && staysInEnvelope(symbolizer.geometry)) return { pixels, sourceUnits: 0 };

  const entry = { symbolizer, rule, position };
  const measure = (filters: readonly Expression[]): Promise<PaintBuffer> => {
    const key = cacheKey(layer, entry, filters, storedKey(entry, scale.ratio, scale.scaleDenominator));
    return layer.cache.get(MEASUREMENTS, key, () => scanForPaintBuffer(layer, scale, compiled, filters));
  };
  const shared = paintFilters(layer, rule);
  const exact = [filterOf(layer), rule.filter].filter((filter) => filter !== undefined);
  try {
    return await measure(shared);
  } catch (error) {
    // A symbol may be over a size limit only on features that this request leaves out.
    if (!(error instanceof InputError) || exact.every((filter) => shared.includes(filter))) throw error;
    return measure(exact);
  }
}

/** Returns the greatest value of one of a label's lengths. `greatestOf` returns the greatest in a batch. */
export async function measureLabelLength(
  layer: FeatureLayer,
  entry: StyleEntry,
  { ratio, pixelsPerMetre, scope }: SymbolContext,
  name: string,
  greatestOf: (features: readonly Feature[]) => Promise<number>,
): Promise<number> {
  const filters = labelFilters(layer, entry.rule);
  const key = cacheKey(layer, entry, filters, `${storedKey(entry, ratio, pixelsPerMetre)} ${name}`);
  const measured = await layer.cache.get(MEASUREMENTS, key, async () => {
    let pixels = 0;
    await joinScan(layer, filters, scope, async (batch) => void (pixels = Math.max(pixels, await greatestOf(batch))));
    return { pixels: Math.min(pixels, Number.MAX_SAFE_INTEGER), sourceUnits: 0 };
  });
  return measured.pixels;
}

/** Returns what has been measured for the layer so far, for `publish` to store. */
export async function measuredBuffers(layer: FeatureLayer): Promise<MeasuredBuffers> {
  const entries = entriesOf(layer.style);
  const stored: [string, MeasuredBuffers[string]][] = [];
  for (const [key, measuring] of layer.cache.entries(MEASUREMENTS).dump()) {
    const name = key.slice(0, key.indexOf("|"));
    if (key !== keyOfStored(layer, entries, name)) continue;
    const { pixels, sourceUnits } = await measuring.value;
    stored.push([name, { pixels, overshoot: sourceUnits }]);
  }
  return Object.fromEntries(stored.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Takes over stored measurements, so that a cold start need not scan the source. */
export function restoreBuffers(layer: FeatureLayer, stored: MeasuredBuffers): void {
  const entries = entriesOf(layer.style);
  for (const [name, { pixels, overshoot }] of Object.entries(stored)) {
    const key = keyOfStored(layer, entries, name);
    if (key) layer.cache.entries(MEASUREMENTS).set(key, Promise.resolve({ pixels, sourceUnits: overshoot }));
  }
}

function storedKey({ symbolizer, position }: StyleEntry, ratio: number, scale: number): string {
  return `${position} ${ratio} ${dependsOnScale(symbolizer) && scale}`;
}

function keyOfStored(layer: FeatureLayer, entries: readonly StyleEntry[], stored: string): string | undefined {
  const [position, , , labelLength] = stored.split(" ");
  const entry = entries.at(Number(position));
  return entry && cacheKey(layer, entry, (labelLength ? labelFilters : paintFilters)(layer, entry.rule), stored);
}

/** Colours change no size, so neither they nor the variables that only they read are part of the key. */
function cacheKey(
  layer: FeatureLayer,
  { symbolizer }: StyleEntry,
  filters: readonly Expression[],
  stored: string,
): string {
  const colours = new Set<unknown>();
  JSON.stringify(symbolizer, (name, value: unknown) => (name === "colour" ? void colours.add(value) : value));
  const expressions = [...expressionsOf(symbolizer).filter((expression) => !colours.has(expression)), ...filters];
  const names = [...expressions.flatMap(variablesOf), ...(layer.source.parameters ?? [])];
  const variables = Object.entries(layer.env ?? {}).filter(([name]) => mayRead(names, name));
  const content = [symbolizer, filters, variables, layer.assets.id, layer.style.file, layer.compatibility];
  return `${stored}|${contentKey(content, ["colour", "line"])}`;
}

/** A filter that reads the scale, or a variable that the request sets, is left out so that one scan serves all values. */
function paintFilters(layer: FeatureLayer, rule: Rule): Expression[] {
  const varying = [SCALE_VARIABLE, ...Object.keys(layer.env ?? {})];
  return [layer.filter, rule.filter]
    .filter((filter) => filter !== undefined)
    .filter((filter) => !varying.some((name) => mayRead(variablesOf(filter), name)));
}

/** Only features that get the label count, so that a stray value elsewhere does not make every tile read far. */
function labelFilters(layer: FeatureLayer, rule: Rule): Expression[] {
  return [layer.filter, rule.filter]
    .filter((filter) => filter !== undefined)
    .filter((filter) => variablesOf(filter).length === 0);
}

/** `names` come from `variablesOf`, where an empty name stands for any variable. */
function mayRead(names: readonly string[], variable: string): boolean {
  return names.includes("") || names.includes(variable.toLowerCase());
}

function staysInEnvelope(geometry: Expression | undefined): boolean {
  if (geometry?.kind === "call") return INWARD_FUNCTIONS.test(geometry.name) && staysInEnvelope(geometry.args[0]);
  return geometry === undefined || geometry.kind === "property";
}

async function scanForPaintBuffer(
  layer: FeatureLayer,
  scale: Scale,
  { renderer, geometry, definition }: CompiledSymbolizer,
  filters: readonly Expression[],
): Promise<PaintBuffer> {
  const buffer = renderer?.buffer ?? 0;
  const moves = geometry !== undefined && !staysInEnvelope(definition.geometry);
  const own = emptyEnvelope();
  let pixels = typeof buffer === "number" ? buffer : 0;
  let sourceUnits = 0;
  await joinScan(layer, filters, symbolContext(layer, scale).scope, async (features) => {
    await renderer?.prepare?.(features);
    for (const feature of features) {
      if (typeof buffer === "function") pixels = Math.max(pixels, buffer(feature) || 0);
      const moved = moves && geometry(feature);
      if (!moved) continue;
      const box = envelopeOf(moved);
      feature.envelope(own);
      const beyond = Math.max(own[0] - box[0], own[1] - box[1], box[2] - own[2], box[3] - own[3]);
      if (Number.isFinite(beyond)) sourceUnits = Math.max(sourceUnits, beyond);
    }
  });
  // A vector field is measured on a sample, which may lack its strongest vectors.
  if (layer.field) pixels = Math.max(pixels * 2, MIN_FIELD_BUFFER * scale.ratio);
  if (pixels < Infinity) return { pixels, sourceUnits };
  throw new InputError("the data makes a symbol endlessly large", { file: layer.style.file, line: definition.line });
}

/** Passes the features that meet all `filters` to `consume`, a batch at a time. */
function joinScan(
  layer: FeatureLayer,
  filters: readonly Expression[],
  scope: Scope,
  consume: BatchConsumer,
): Promise<void> {
  const { cache, source, env } = layer;
  const filter = layer.filter && filters.includes(layer.filter) ? layer.filter : undefined;
  const key = contentKey([filter, env]);
  let scan = [...pendingScans].find((pending) => pending.cache === cache && pending.key === key);
  if (!scan) {
    const consumers: BatchConsumer[] = [];
    const done = setImmediate().then(async () => {
      pendingScans.delete(scan as PendingScan);
      for await (const batch of source.scan({ filter, env })) for (const consumer of consumers) await consumer(batch);
    });
    pendingScans.add((scan = { cache, key, consumers, done }));
  }
  const tests = filters.map((each) => compileFilter(each, scope));
  scan.consumers.push((batch) => consume(batch.filter((feature) => tests.every((test) => test(feature)))));
  return scan.done;
}
