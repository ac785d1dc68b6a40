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
  /** Whether the style lists all the looks and angles that it can have, so that a sprite of each will be used again. */
  readonly discrete: boolean;
  /** Present where the data names files. It must see a feature before `reach` and `at` do. */
  readonly prepare?: (features: readonly EvaluationFeature[]) => Promise<void>;
  /** Nothing if its size is not positive. */
  at(subject: EvaluationFeature): PlacedGraphic | undefined;
}

/** What is drawn when no alternative can be: a grey square with a black outline (SE 1.1, clause 11.3.2). */
const DEFAULT_MARK: Mark = { kind: "mark" };
const DEFAULT_MARK_SIZE = 6;
const MARK_SIZE = 16;
/** Sizes that come from the data are rounded to this many steps a pixel, so that features share pictures. */
const SIZE_STEPS = 8;
/** Stands for an absent `Size`. */
const NATURAL_SIZE = -1;
const PARALLEL_LOADS = 16;

export async function compileGraphic(graphic: Graphic, unit: Unit, context: SymbolContext): Promise<CompiledGraphic> {
  const { scope } = context;
  const symbols = await compileAlternatives(graphic, unit, context);
  const size = sizeParameter(graphic, unit, context);
  const opacity = opacityParameter(graphic.opacity, scope);
  const rotation = numberParameter(graphic.rotation, scope, 0);
  const anchorX = numberParameter(graphic.anchor?.x, scope, 0.5);
  const anchorY = numberParameter(graphic.anchor?.y, scope, 0.5);
  const dx = limitedLengthParameter(graphic.displacement?.x, unit, context, 0);
  const dy = limitedLengthParameter(graphic.displacement?.y, unit, context, 0);
  const { displacementDown } = CONVENTIONS[context.compatibility];
  const markSize = graphic.symbols.length > 0 ? MARK_SIZE : DEFAULT_MARK_SIZE;

  const boxOf = (source: SymbolSource, given: number): [width: number, height: number] => {
    const own = source.kind === "mark" ? source.outline : source;
    const height = given === NATURAL_SIZE ? (source.kind === "mark" ? markSize : own.height) * context.ratio : given;
    return [(height * own.width) / own.height, height];
  };
  const choose = (subject: EvaluationFeature): [CompiledAlternative, SymbolSource] => {
    for (const alternative of symbols) {
      const source = alternative.source(alternative.name.at(subject));
      if (source) return [alternative, source];
      if (source === undefined) throw new Error("A graphic was used before it was prepared");
    }
    throw new Error("A graphic has no last resort");
  };

  const appearance = [
    size,
    opacity,
    ...symbols.flatMap((alternative) => [alternative.name, ...alternative.parameters]),
  ];
  const sizedSymbols = memoise(appearance, (subject): SizedSymbol | false => {
    const [alternative, source] = choose(subject);
    const [width, height] = boxOf(source, size.at(subject));
    return height > 0 && new SizedSymbol(source, alternative.style(subject, opacity.at(subject)), width, height);
  });
  const place = (subject: EvaluationFeature): PlacedGraphic | false => {
    const symbol = sizedSymbols.at(subject);
    if (!symbol) return false;
    return {
      symbol,
      angle: (rotation.at(subject) * Math.PI) / 180,
      anchorX: anchorX.at(subject),
      anchorY: anchorY.at(subject),
      dx: dx.at(subject),
      dy: dy.at(subject) * displacementDown,
    };
  };
  const placedGraphics = memoise([sizedSymbols, anchorX, anchorY, dx, dy, rotation], place);

  const radiusAbout = (source: SymbolSource, given: number, fromCentreX: number, fromCentreY: number): number => {
    const [width, height] = boxOf(source, given);
    const radius = source.kind === "mark" ? source.outline.radius * height : Math.hypot(width, height) / 2;
    return radius + Math.hypot(width * fromCentreX, height * fromCentreY);
  };
  const offCentre = ({ values, at, ...rest }: Parameter<number>): UpperBound =>
    absoluteBound({ ...rest, values: values?.map((value) => value - 0.5), at: (subject) => at(subject) - 0.5 });
  const listed = symbols.every(({ largest }) => largest) ? symbols.flatMap(({ largest = [] }) => largest) : undefined;
  const sizes = size.values;
  const radiusFor = (subject: EvaluationFeature): number =>
    radiusAbout(choose(subject)[1], size.at(subject), anchorX.at(subject) - 0.5, anchorY.at(subject) - 0.5);
  const largestRadius = (x: number, y: number): number =>
    greatest(listed?.flatMap((source) => sizes?.map((given) => radiusAbout(source, given, x, y)) ?? []) ?? []);

  return {
    buffer: combineBounds(
      (inner, x, y, ...strokes) => inner + Math.hypot(x, y) + Math.max(...strokes) + 1,
      listed && sizes ? combineBounds(largestRadius, offCentre(anchorX), offCentre(anchorY)) : radiusFor,
      absoluteBound(dx),
      absoluteBound(dy),
      ...symbols.map((alternative) => alternative.strokeBuffer),
    ),
    varies: placedGraphics.varies,
    discrete: [...appearance, rotation].every((part) => part.discrete),
    prepare: listed ? undefined : (features) => loadSources(features, symbols),
    at: (subject) => placedGraphics.at(subject) || undefined,
  };
}

function greatest(numbers: readonly number[]): number {
  return numbers.reduce((most, number) => Math.max(most, number), 0);
}

/** Stops at the first alternative that can always be drawn. */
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
  return { ...exact, at: (subject) => Math.round(exact.at(subject) * SIZE_STEPS) / SIZE_STEPS };
}

async function loadSources(
  features: readonly EvaluationFeature[],
  symbols: readonly CompiledAlternative[],
): Promise<void> {
  for (const alternative of symbols) {
    const names = [...new Set(features.map(alternative.name.at))].filter(
      (name) => alternative.source(name) === undefined,
    );
    for (let start = 0; start < names.length; start += PARALLEL_LOADS) {
      await Promise.all(names.slice(start, start + PARALLEL_LOADS).map(alternative.load));
    }
  }
}
