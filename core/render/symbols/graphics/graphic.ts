// Compiles an SLD `Graphic`. For each feature it chooses the first alternative that can be drawn (a symbol source),
// applies the size and the colours (a sized symbol), and then the rotation, anchor and displacement (a placed graphic).
// The last two steps are memoised, so that features that look alike share one sprite.
import type { EvaluationFeature } from "../../../filter/expression.ts";
import type { Graphic, Mark, Unit } from "../../../style/model.ts";
import { CONVENTIONS } from "../compatibility.ts";
import type { SymbolContext } from "../context.ts";
import {
  limitedLengthOf,
  limitedLengthParameter,
  memoise,
  numberParameter,
  opacityParameter,
  parameter,
  type Parameter,
} from "../parameters.ts";
import { absoluteBound, combineBounds, type UpperBound } from "../upper-bound.ts";
import { compileAlternative, type CompiledAlternative } from "./alternative.ts";
import type { PlacedGraphic } from "./placed-graphic.ts";
import { SizedSymbol } from "./sized-symbol.ts";
import type { SymbolSource } from "./symbol-source.ts";

export interface CompiledGraphic {
  readonly buffer: UpperBound;
  readonly varies: boolean;
  /** Whether the style lists every appearance and angle that the graphic can have, so that sprites will be reused. */
  readonly discrete: boolean;
  /** Present if the data chooses the symbol. It must be called for a feature before `buffer` and `at` are. */
  readonly prepare?: (features: readonly EvaluationFeature[]) => Promise<void>;
  /** Returns undefined if the graphic's size is not positive. */
  at(feature: EvaluationFeature): PlacedGraphic | undefined;
}

/** The mark that is drawn if no alternative can be: a grey square with a black outline (SE 1.1, clause 11.3.2). */
const DEFAULT_MARK: Mark = { kind: "mark" };
const DEFAULT_MARK_SIZE = 6;
const MARK_SIZE = 16;
/** Sizes from the data are rounded to this many steps per pixel, so that features share sized symbols. */
const SIZE_STEPS = 8;
/** The value of an absent `Size`. */
const NATURAL_SIZE = -1;
const PARALLEL_LOADS = 16;

export async function compileGraphic(graphic: Graphic, unit: Unit, context: SymbolContext): Promise<CompiledGraphic> {
  const { scope } = context;
  const alternatives = await compileAlternatives(graphic, unit, context);
  const size = sizeParameter(graphic, unit, context);
  const opacity = opacityParameter(graphic.opacity, scope);
  const rotation = numberParameter(graphic.rotation, scope, 0);
  const anchorX = numberParameter(graphic.anchor?.x, scope, 0.5);
  const anchorY = numberParameter(graphic.anchor?.y, scope, 0.5);
  const dx = limitedLengthParameter(graphic.displacement?.x, unit, context, 0);
  const dy = limitedLengthParameter(graphic.displacement?.y, unit, context, 0);
  const { displacementDown } = CONVENTIONS[context.compatibility];
  const markSize = graphic.symbols.length > 0 ? MARK_SIZE : DEFAULT_MARK_SIZE;

  const boxOf = (source: SymbolSource, requestedSize: number): [width: number, height: number] => {
    const natural = source.kind === "mark" ? source.outline : source;
    const height =
      requestedSize === NATURAL_SIZE
        ? (source.kind === "mark" ? markSize : natural.height) * context.ratio
        : requestedSize;
    return [(height * natural.width) / natural.height, height];
  };
  const choose = (feature: EvaluationFeature): [CompiledAlternative, SymbolSource] => {
    for (const alternative of alternatives) {
      const source = alternative.source(alternative.name.at(feature));
      if (source) return [alternative, source];
      if (source === undefined) throw new Error("A graphic was used before it was prepared");
    }
    throw new Error("A graphic has no default mark");
  };

  const appearance = [
    size,
    opacity,
    ...alternatives.flatMap((alternative) => [alternative.name, ...alternative.parameters]),
  ];
  const sizedSymbols = memoise(appearance, (feature): SizedSymbol | false => {
    const [alternative, source] = choose(feature);
    const [width, height] = boxOf(source, size.at(feature));
    return height > 0 && new SizedSymbol(source, alternative.style(feature, opacity.at(feature)), width, height);
  });
  const place = (feature: EvaluationFeature): PlacedGraphic | false => {
    const symbol = sizedSymbols.at(feature);
    if (!symbol) return false;
    return {
      symbol,
      angle: (rotation.at(feature) * Math.PI) / 180,
      anchorX: anchorX.at(feature),
      anchorY: anchorY.at(feature),
      dx: dx.at(feature),
      dy: dy.at(feature) * displacementDown,
    };
  };
  const placedGraphics = memoise([sizedSymbols, anchorX, anchorY, dx, dy, rotation], place);

  // The rest computes the buffer: how far from its anchor the graphic can paint, at any rotation.
  const radiusAbout = (source: SymbolSource, requestedSize: number, offsetX: number, offsetY: number): number => {
    const [width, height] = boxOf(source, requestedSize);
    const radius = source.kind === "mark" ? source.outline.radius * height : Math.hypot(width, height) / 2;
    return radius + Math.hypot(width * offsetX, height * offsetY);
  };
  const offCentre = ({ values, at, ...rest }: Parameter<number>): UpperBound =>
    absoluteBound({ ...rest, values: values?.map((value) => value - 0.5), at: (feature) => at(feature) - 0.5 });
  const listed = alternatives.every(({ largest }) => largest)
    ? alternatives.flatMap(({ largest = [] }) => largest)
    : undefined;
  const sizes = size.values;
  const radiusFor = (feature: EvaluationFeature): number =>
    radiusAbout(choose(feature)[1], size.at(feature), anchorX.at(feature) - 0.5, anchorY.at(feature) - 0.5);
  const largestRadius = (x: number, y: number): number => {
    let largest = 0;
    for (const source of listed ?? []) {
      for (const listedSize of sizes ?? []) largest = Math.max(largest, radiusAbout(source, listedSize, x, y));
    }
    return largest;
  };

  return {
    buffer: combineBounds(
      (inner, x, y, ...strokes) => inner + Math.hypot(x, y) + Math.max(...strokes) + 1,
      listed && sizes ? combineBounds(largestRadius, offCentre(anchorX), offCentre(anchorY)) : radiusFor,
      absoluteBound(dx),
      absoluteBound(dy),
      ...alternatives.map((alternative) => alternative.strokeBuffer),
    ),
    varies: placedGraphics.varies,
    discrete: [...appearance, rotation].every((part) => part.discrete),
    prepare: listed ? undefined : (features) => loadSources(features, alternatives),
    at: (feature) => placedGraphics.at(feature) || undefined,
  };
}

/** Compiles the alternatives in order, up to the first that can be drawn for every feature. */
async function compileAlternatives(
  graphic: Graphic,
  unit: Unit,
  context: SymbolContext,
): Promise<CompiledAlternative[]> {
  const compiled: CompiledAlternative[] = [];
  for (const definition of [...graphic.symbols, DEFAULT_MARK]) {
    const alternative = await compileAlternative(definition, unit, context);
    compiled.push(alternative);
    if (alternative.name.values?.every((name) => alternative.source(name))) break;
  }
  return compiled;
}

function sizeParameter(graphic: Graphic, unit: Unit, context: SymbolContext): Parameter<number> {
  const exact = parameter(graphic.size, context.scope, (value) => {
    const pixels = limitedLengthOf(value, unit, context);
    return pixels === undefined ? NATURAL_SIZE : Math.max(0, pixels);
  });
  if (exact.discrete) return exact;
  return { ...exact, at: (feature) => Math.round(exact.at(feature) * SIZE_STEPS) / SIZE_STEPS };
}

async function loadSources(
  features: readonly EvaluationFeature[],
  alternatives: readonly CompiledAlternative[],
): Promise<void> {
  for (const alternative of alternatives) {
    const names = [...new Set(features.map(alternative.name.at))].filter(
      (name) => alternative.source(name) === undefined,
    );
    for (let start = 0; start < names.length; start += PARALLEL_LOADS) {
      await Promise.all(names.slice(start, start + PARALLEL_LOADS).map(alternative.load));
    }
  }
}
