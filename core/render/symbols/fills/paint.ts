// Compiles the paint of a fill or a stroke: a colour, or a pattern if it has a `GraphicFill`.
import type { Fill, Unit, VendorOptions } from "../../../style/model.ts";
import type { Colour, Paint } from "../../surface/surface.ts";
import type { SymbolContext } from "../context.ts";
import { compileGraphic, type CompiledGraphic } from "../graphics/graphic.ts";
import { colourOf, memoise, opacityParameter, textParameter, type Varying } from "../parameters.ts";
import { createPatternCell } from "./pattern.ts";

export interface CompiledPaint extends Varying<Paint> {
  readonly prepare?: CompiledGraphic["prepare"];
}

const CLEAR: Paint = { kind: "colour", colour: { red: 0, green: 0, blue: 0, alpha: 0 } };

/** `fallback` is used if the colour is absent or invalid. */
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
    return memoise([colour, opacity], (feature): Paint => {
      return { kind: "colour", colour: colourOf(colour.at(feature), opacity.at(feature), fallback) };
    });
  }

  const graphic = await compileGraphic(fill.graphic, unit, context);
  const paints = memoise([graphic, opacity], (feature): Paint => {
    const placed = graphic.at(feature);
    if (!placed) return CLEAR;
    return { kind: "pattern", cell: createPatternCell(placed, opacity.at(feature), unit, options, context) };
  });
  return { ...paints, prepare: graphic.prepare };
}
