import type { Subject } from "../../filter/expression.ts";
import type { Graphic, Mark, Unit } from "../../style/model.ts";
import type { Artwork } from "./artwork.ts";
import { CONVENTIONS } from "./compatibility.ts";
import {
  extentOf,
  extentParameter,
  memoise,
  numberParameter,
  opacityParameter,
  parameter,
  type Parameter,
} from "./parameters.ts";
import { Picture } from "./picture.ts";
import { boundOf, magnitude, type Bound } from "./reach.ts";
import type { SymbolContext } from "./renderer.ts";
import { compileSymbol, type CompiledSymbol } from "./symbol.ts";

/** A graphic as one feature has it. */
export interface Emblem {
  readonly picture: Picture;
  /** In radians, clockwise about the anchor. */
  readonly angle: number;
  /** The point of the picture's box that lies on the place: from 0 to 1, with y up. */
  readonly anchorX: number;
  readonly anchorY: number;
  /** The displacement in pixels, with y down. */
  readonly dx: number;
  readonly dy: number;
}

export interface CompiledGraphic {
  readonly reach: Bound;
  readonly varies: boolean;
  /** Whether the style lists all the looks and angles that it can have, so that a sprite of each will be used again. */
  readonly discrete: boolean;
  /** Present where the data names files. It must see a feature before `reach` and `at` do. */
  readonly prepare?: (features: readonly Subject[]) => Promise<void>;
  /** Nothing if its size is not positive. */
  at(subject: Subject): Emblem | undefined;
}

/** What is drawn when no alternative can be: a grey square with a black outline (SE 1.1, clause 11.3.2). */
const DEFAULT_MARK: Mark = { kind: "mark" };
const DEFAULT_MARK_SIZE = 6;
const MARK_SIZE = 16;
/** Sizes that come from the data are rounded to this many steps a pixel, so that features share pictures. */
const SIZE_STEPS = 8;
/** Stands for an absent `Size`. */
const OWN_SIZE = -1;
const PARALLEL_LOADS = 16;

export async function compileGraphic(graphic: Graphic, unit: Unit, context: SymbolContext): Promise<CompiledGraphic> {
  const { scope } = context;
  const symbols = await compileAlternatives(graphic, unit, context);
  const size = sizeParameter(graphic, unit, context);
  const opacity = opacityParameter(graphic.opacity, scope);
  const rotation = numberParameter(graphic.rotation, scope, 0);
  const anchorX = numberParameter(graphic.anchor?.x, scope, 0.5);
  const anchorY = numberParameter(graphic.anchor?.y, scope, 0.5);
  const dx = extentParameter(graphic.displacement?.x, unit, context, 0);
  const dy = extentParameter(graphic.displacement?.y, unit, context, 0);
  const { displacementDown } = CONVENTIONS[context.compatibility];
  const markSize = graphic.symbols.length > 0 ? MARK_SIZE : DEFAULT_MARK_SIZE;

  const boxOf = (artwork: Artwork, given: number): [width: number, height: number] => {
    const own = artwork.kind === "mark" ? artwork.outline : artwork;
    const height = given === OWN_SIZE ? (artwork.kind === "mark" ? markSize : own.height) * context.ratio : given;
    return [(height * own.width) / own.height, height];
  };
  const choose = (subject: Subject): [CompiledSymbol, Artwork] => {
    for (const symbol of symbols) {
      const artwork = symbol.artwork(symbol.name.at(subject));
      if (artwork) return [symbol, artwork];
      if (artwork === undefined) throw new Error("A graphic was used before it was prepared");
    }
    throw new Error("A graphic has no last resort");
  };

  const looks = [size, opacity, ...symbols.flatMap((symbol) => [symbol.name, ...symbol.parameters])];
  const pictures = memoise(looks, (subject): Picture | false => {
    const [symbol, artwork] = choose(subject);
    const [width, height] = boxOf(artwork, size.at(subject));
    return height > 0 && new Picture(artwork, symbol.finish(subject, opacity.at(subject)), width, height);
  });
  const emblemOf = (subject: Subject): Emblem | false => {
    const picture = pictures.at(subject);
    if (!picture) return false;
    return {
      picture,
      angle: (rotation.at(subject) * Math.PI) / 180,
      anchorX: anchorX.at(subject),
      anchorY: anchorY.at(subject),
      dx: dx.at(subject),
      dy: dy.at(subject) * displacementDown,
    };
  };
  const emblems = memoise([pictures, anchorX, anchorY, dx, dy, rotation], emblemOf);

  const spread = (artwork: Artwork, given: number, fromCentreX: number, fromCentreY: number): number => {
    const [width, height] = boxOf(artwork, given);
    const radius = artwork.kind === "mark" ? artwork.outline.radius * height : Math.hypot(width, height) / 2;
    return radius + Math.hypot(width * fromCentreX, height * fromCentreY);
  };
  const offCentre = ({ values, at, ...rest }: Parameter<number>): Bound =>
    magnitude({ ...rest, values: values?.map((value) => value - 0.5), at: (subject) => at(subject) - 0.5 });
  const listed = symbols.every(({ largest }) => largest) ? symbols.flatMap(({ largest = [] }) => largest) : undefined;
  const sizes = size.values;
  const body = (subject: Subject): number =>
    spread(choose(subject)[1], size.at(subject), anchorX.at(subject) - 0.5, anchorY.at(subject) - 0.5);
  const listedBody = (x: number, y: number): number =>
    greatest(listed?.flatMap((artwork) => sizes?.map((given) => spread(artwork, given, x, y)) ?? []) ?? []);

  return {
    reach: boundOf(
      (inner, x, y, ...strokes) => inner + Math.hypot(x, y) + Math.max(...strokes) + 1,
      listed && sizes ? boundOf(listedBody, offCentre(anchorX), offCentre(anchorY)) : body,
      magnitude(dx),
      magnitude(dy),
      ...symbols.map((symbol) => symbol.strokeReach),
    ),
    varies: emblems.varies,
    discrete: [...looks, rotation].every((part) => part.discrete),
    prepare: listed ? undefined : (features) => loadFor(features, symbols),
    at: (subject) => emblems.at(subject) || undefined,
  };
}

function greatest(numbers: readonly number[]): number {
  return numbers.reduce((most, number) => Math.max(most, number), 0);
}

/** Stops at the first alternative that can always be drawn. */
async function compileAlternatives(graphic: Graphic, unit: Unit, context: SymbolContext): Promise<CompiledSymbol[]> {
  const compiled: CompiledSymbol[] = [];
  for (const alternative of [...graphic.symbols, DEFAULT_MARK]) {
    const symbol = await compileSymbol(alternative, unit, context);
    compiled.push(symbol);
    if (symbol.name.values?.every((name) => symbol.artwork(name))) break;
  }
  return compiled;
}

function sizeParameter(graphic: Graphic, unit: Unit, context: SymbolContext): Parameter<number> {
  const exact = parameter(graphic.size, context.scope, (value) => {
    const pixels = extentOf(value, unit, context);
    return pixels === undefined ? OWN_SIZE : Math.max(0, pixels);
  });
  if (exact.discrete) return exact;
  return { ...exact, at: (subject) => Math.round(exact.at(subject) * SIZE_STEPS) / SIZE_STEPS };
}

async function loadFor(features: readonly Subject[], symbols: readonly CompiledSymbol[]): Promise<void> {
  for (const symbol of symbols) {
    const names = [...new Set(features.map(symbol.name.at))].filter((name) => symbol.artwork(name) === undefined);
    for (let start = 0; start < names.length; start += PARALLEL_LOADS) {
      await Promise.all(names.slice(start, start + PARALLEL_LOADS).map(symbol.load));
    }
  }
}
