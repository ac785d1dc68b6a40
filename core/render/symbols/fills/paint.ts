import type { Fill, Unit, VendorOptions } from "../../../style/model.ts";
import type { Colour, Paint } from "../../surface/surface.ts";
import type { SymbolContext } from "../context.ts";
import { compileGraphic, type CompiledGraphic } from "../graphics/graphic.ts";
import { colourOf, memoise, opacityParameter, textParameter, type Varying } from "../parameters.ts";
import { patternCell } from "./pattern.ts";

export interface CompiledPaint extends Varying<Paint> {
  readonly prepare?: CompiledGraphic["prepare"];
}

const CLEAR: Paint = { kind: "colour", colour: { red: 0, green: 0, blue: 0, alpha: 0 } };

/** The colour or the pattern of a fill or a stroke. */
export async function compilePaint(
  fill: Fill,
  fallback: Colour,
  unit: Unit,
  options: VendorOptions,
  context: SymbolContext,
): Promise<CompiledPaint> {
  const opacity = opacityParameter(fill.opacity, context.scope);
  if (!fill.graphic) {
    const colour = textParameter(fill.colour, context.scope);
    return memoise([colour, opacity], (subject): Paint => {
      return { kind: "colour", colour: colourOf(colour.at(subject), opacity.at(subject), fallback) };
    });
  }

  const graphic = await compileGraphic(fill.graphic, unit, context);
  const paints = memoise([graphic, opacity], (subject): Paint => {
    const placed = graphic.at(subject);
    if (!placed) return CLEAR;
    return { kind: "pattern", cell: patternCell(placed, opacity.at(subject), unit, options, context) };
  });
  return { ...paints, prepare: graphic.prepare };
}
