import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";
import type { Subject } from "../../filter/expression.ts";
import type { ExternalGraphic, Mark, Unit } from "../../style/model.ts";
import { builtInMark, bytesOf, isStoredMark, type Artwork } from "./artwork.ts";
import { LARGEST_BARBS, roundedBarbName } from "./marks/wind-barb.ts";
import {
  BLACK,
  colourOf,
  GREY,
  opacityParameter,
  parameter,
  startOf,
  textOf,
  textParameter,
  type Parameter,
} from "./parameters.ts";
import { compileNib } from "./pen.ts";
import type { Finish, Solid } from "./picture.ts";
import type { Bound } from "./reach.ts";
import type { SymbolContext } from "./renderer.ts";

/** These hold for one symbol whose name comes from the data. */
const KEPT_MARKS = 4096;
const MAX_STORED_GRAPHICS = 10_000;
const MAX_STORED_BYTES = 256 * 2 ** 20;

/** One of a graphic's alternatives. */
export interface CompiledSymbol {
  readonly name: Parameter<string>;
  /** Artworks that none of its own is larger than. Absent where the data names files or shapes. */
  readonly largest: readonly Artwork[] | undefined;
  /** All that the finish depends on. */
  readonly parameters: readonly Parameter<string | number>[];
  readonly strokeReach: Bound;
  /** `false` if it cannot be drawn, and `undefined` if it has yet to be loaded. */
  artwork(name: string): Artwork | false | undefined;
  load(name: string): Promise<void>;
  finish(subject: Subject, opacity: number): Finish;
}

/** The names that the style lists are loaded here. Those that only the data knows are left to `load`. */
export async function compileSymbol(
  symbol: Mark | ExternalGraphic,
  unit: Unit,
  context: SymbolContext,
): Promise<CompiledSymbol> {
  const written = symbol.kind === "mark" ? symbol.name : symbol.href;
  const isBarb = symbol.kind === "mark" && /^windbarbs:/i.test(startOf(written));
  const name = parameter(written, context.scope, (value) => (isBarb ? roundedBarbName(textOf(value)) : textOf(value)));
  const builtIn = new LRUCache<string, Artwork | false>({ maxSize: KEPT_MARKS, sizeCalculation: () => 1 });
  // Never emptied, since a feature may be painted long after it was prepared.
  const stored = new Map<string, Artwork | false>();
  let storedBytes = 0;

  const artwork = (text: string): Artwork | false | undefined => {
    if (symbol.kind !== "mark" || isStoredMark(text)) return stored.get(text);
    if (!builtIn.has(text)) builtIn.set(text, builtInOrNot(text));
    return builtIn.get(text);
  };
  const load = async (text: string): Promise<void> => {
    if (artwork(text) !== undefined) return;
    if (stored.size >= MAX_STORED_GRAPHICS || storedBytes > MAX_STORED_BYTES) {
      const reason = `the data names over ${MAX_STORED_GRAPHICS} graphics, or ${MAX_STORED_BYTES / 2 ** 20} MB of them`;
      throw new InputError(reason, { line: symbol.line, fault: "limit" });
    }
    const { loadArtwork } = await import("./stored/load.ts");
    const loaded = await loadArtwork(symbol.kind, text, context).catch(unusable);
    if (loaded && !stored.has(text)) storedBytes += bytesOf(loaded);
    stored.set(text, loaded);
  };

  await Promise.all((name.values ?? []).map(load));
  const finishing = symbol.kind === "mark" ? compileFinish(symbol, unit, context) : ICON_FINISH;
  // Knowing this spares a pass over all the data, to find the largest.
  const largest = (name.values ?? (isBarb ? LARGEST_BARBS : undefined))?.flatMap((text) => artwork(text) || []);
  return { name, largest, artwork, load, ...finishing };
}

function builtInOrNot(name: string): Artwork | false {
  try {
    return builtInMark(name);
  } catch (error) {
    return unusable(error);
  }
}

/** A fault in the file means that the next alternative is tried. An outage must not pass for one. */
function unusable(error: unknown): false {
  if (error instanceof InputError) return false;
  throw error;
}

type Finishing = Pick<CompiledSymbol, "parameters" | "strokeReach" | "finish">;

const ICON_FINISH: Finishing = { parameters: [], strokeReach: 0, finish: (_, opacity) => ({ opacity }) };

function compileFinish(mark: Mark, unit: Unit, context: SymbolContext): Finishing {
  const { fill, stroke }: Pick<Mark, "fill" | "stroke"> = mark.fill || mark.stroke ? mark : { fill: {}, stroke: {} };
  const fillColour = textParameter(fill?.colour, context.scope);
  const fillOpacity = opacityParameter(fill?.opacity, context.scope);
  const strokeColour = textParameter(stroke?.colour, context.scope);
  const strokeOpacity = opacityParameter(stroke?.opacity, context.scope);
  const nib = stroke && compileNib(stroke, unit, context, 0);

  const finish = (subject: Subject, opacity: number): Finish => {
    const inside = colourOf(fillColour.at(subject), fillOpacity.at(subject) * opacity, GREY);
    const edge = colourOf(strokeColour.at(subject), strokeOpacity.at(subject) * opacity, BLACK);
    const paint: Solid = { kind: "colour", colour: edge };
    const pen = nib?.pen(subject, paint);
    return {
      opacity,
      fill: fill && { kind: "colour", colour: inside },
      pen: pen && pen.width > 0 ? { ...pen, paint } : undefined,
      dashes: nib?.dashes(subject),
    };
  };
  const parameters = [fillColour, fillOpacity, strokeColour, strokeOpacity, ...(nib?.parameters ?? [])];
  return { parameters, strokeReach: nib?.reach ?? 0, finish };
}
