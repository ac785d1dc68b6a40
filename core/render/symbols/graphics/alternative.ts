// Compiles one `Mark` or `ExternalGraphic` of a `Graphic`: its name, the symbol sources that the name can refer to, and
// a mark's fill and stroke.
import { LRUCache } from "lru-cache";
import { InputError } from "../../../base/errors.ts";
import type { EvaluationFeature } from "../../../filter/expression.ts";
import type { ExternalGraphic, Mark, Unit } from "../../../style/model.ts";
import type { SymbolContext } from "../context.ts";
import { compileLineStyle } from "../lines/line-style.ts";
import { LARGEST_BARBS, roundedBarbName } from "../marks/wind-barb.ts";
import {
  BLACK,
  colourOf,
  constantPrefixOf,
  GREY,
  opacityParameter,
  parameter,
  textOf,
  textParameter,
  type Parameter,
} from "../parameters.ts";
import type { UpperBound } from "../upper-bound.ts";
import type { ColourPaint, SymbolStyle } from "./sized-symbol.ts";
import { builtInMark, bytesOf, isStoredMark, type SymbolSource } from "./symbol-source.ts";

/** These limits apply to each alternative whose name comes from the data. */
const MAX_CACHED_MARKS = 4096;
const MAX_STORED_GRAPHICS = 10_000;
const MAX_STORED_BYTES = 256 * 2 ** 20;

export interface CompiledAlternative {
  readonly name: Parameter<string>;
  /** Sources whose sizes bound every source of this alternative. Undefined if only the data can tell. */
  readonly largest: readonly SymbolSource[] | undefined;
  /** The parameters that `style` depends on. */
  readonly parameters: readonly Parameter<string | number>[];
  readonly strokeBuffer: UpperBound;
  /** Returns `false` if the named symbol cannot be drawn, and undefined if it has not been loaded yet. */
  source(name: string): SymbolSource | false | undefined;
  load(name: string): Promise<void>;
  style(feature: EvaluationFeature, opacity: number): SymbolStyle;
}

/** Loads the symbols that the style names. Names that come from the data are loaded later, by `load`. */
export async function compileAlternative(
  alternative: Mark | ExternalGraphic,
  unit: Unit,
  context: SymbolContext,
): Promise<CompiledAlternative> {
  const written = alternative.kind === "mark" ? alternative.name : alternative.href;
  const isBarb = alternative.kind === "mark" && /^windbarbs:/i.test(constantPrefixOf(written));
  const name = parameter(written, context.scope, (value) => (isBarb ? roundedBarbName(textOf(value)) : textOf(value)));
  const builtIn = new LRUCache<string, SymbolSource | false>({ maxSize: MAX_CACHED_MARKS, sizeCalculation: () => 1 });
  // Entries are never evicted, because a feature may be painted long after it was prepared.
  const stored = new Map<string, SymbolSource | false>();
  let storedBytes = 0;

  const source = (text: string): SymbolSource | false | undefined => {
    if (alternative.kind !== "mark" || isStoredMark(text)) return stored.get(text);
    if (!builtIn.has(text)) builtIn.set(text, tryBuiltInMark(text));
    return builtIn.get(text);
  };
  const load = async (text: string): Promise<void> => {
    if (source(text) !== undefined) return;
    if (stored.size >= MAX_STORED_GRAPHICS || storedBytes > MAX_STORED_BYTES) {
      const reason = `the data names over ${MAX_STORED_GRAPHICS} graphics, or ${MAX_STORED_BYTES / 2 ** 20} MB of them`;
      throw new InputError(reason, { line: alternative.line, fault: "limit" });
    }
    const { loadSymbolSource } = await import("../stored/load.ts");
    const loaded = await loadSymbolSource(alternative.kind, text, context).catch(falseIfInputError);
    if (loaded && !stored.has(text)) storedBytes += bytesOf(loaded);
    stored.set(text, loaded);
  };

  await Promise.all((name.values ?? []).map(load));
  const compiledStyle = alternative.kind === "mark" ? compileMarkStyle(alternative, unit, context) : ICON_STYLE;
  // Knowing the largest symbol saves a pass over all the data when the buffer is measured.
  const largest = (name.values ?? (isBarb ? LARGEST_BARBS : undefined))?.flatMap((text) => source(text) || []);
  return { name, largest, source, load, ...compiledStyle };
}

function tryBuiltInMark(name: string): SymbolSource | false {
  try {
    return builtInMark(name);
  } catch (error) {
    return falseIfInputError(error);
  }
}

/** A bad or missing file means that the next alternative is tried. Other errors, such as an outage, are thrown. */
function falseIfInputError(error: unknown): false {
  if (error instanceof InputError) return false;
  throw error;
}

type CompiledStyle = Pick<CompiledAlternative, "parameters" | "strokeBuffer" | "style">;

const ICON_STYLE: CompiledStyle = { parameters: [], strokeBuffer: 0, style: (_, opacity) => ({ opacity }) };

function compileMarkStyle(mark: Mark, unit: Unit, context: SymbolContext): CompiledStyle {
  const { fill, stroke }: Pick<Mark, "fill" | "stroke"> = mark.fill || mark.stroke ? mark : { fill: {}, stroke: {} };
  const fillColour = textParameter(fill?.colour, context.scope);
  const fillOpacity = opacityParameter(fill?.opacity, context.scope);
  const strokeColour = textParameter(stroke?.colour, context.scope);
  const strokeOpacity = opacityParameter(stroke?.opacity, context.scope);
  const lineStyle = stroke && compileLineStyle(stroke, unit, context, 0);

  const style = (feature: EvaluationFeature, opacity: number): SymbolStyle => {
    const inside = colourOf(fillColour.at(feature), fillOpacity.at(feature) * opacity, GREY);
    const edge = colourOf(strokeColour.at(feature), strokeOpacity.at(feature) * opacity, BLACK);
    const paint: ColourPaint = { kind: "colour", colour: edge };
    const strokeStyle = lineStyle?.stroke(feature, paint);
    return {
      opacity,
      fill: fill && { kind: "colour", colour: inside },
      stroke: strokeStyle && strokeStyle.width > 0 ? { ...strokeStyle, paint } : undefined,
      dashes: lineStyle?.dashes(feature),
    };
  };
  const parameters = [fillColour, fillOpacity, strokeColour, strokeOpacity, ...(lineStyle?.parameters ?? [])];
  return { parameters, strokeBuffer: lineStyle?.buffer ?? 0, style };
}
