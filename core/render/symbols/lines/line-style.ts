// Compiles the shape of a stroke (width, caps, joins and dashes) without its paint. Lines and marks both use it.
import type { EvaluationFeature } from "../../../filter/expression.ts";
import type { Stroke, Unit } from "../../../style/model.ts";
import type { Paint, Pen } from "../../surface/surface.ts";
import type { SymbolContext } from "../context.ts";
import { lengthOf, lengthParameter, limitedLengthParameter, textParameter, type Parameter } from "../parameters.ts";
import { absoluteBound, combineBounds, type UpperBound } from "../upper-bound.ts";
import { dashesOf, type Dashes } from "./dashes.ts";

/** This is GeoServer's mitre limit. SLD and SE do not specify one. */
const MITRE_LIMIT = 1.75;

export interface CompiledLineStyle {
  readonly parameters: readonly Parameter<string | number>[];
  readonly buffer: UpperBound;
  stroke(feature: EvaluationFeature, paint: Paint): Pen;
  dashes(feature: EvaluationFeature): Dashes | undefined;
}

/** `widening` is added to the width, in pixels. */
export function compileLineStyle(
  stroke: Stroke,
  unit: Unit,
  context: SymbolContext,
  widening: number,
): CompiledLineStyle {
  const width = limitedLengthParameter(stroke.width, unit, context, 1);
  const cap = textParameter(stroke.cap, context.scope);
  const join = textParameter(stroke.join, context.scope);
  const lengths = textParameter(stroke.dashes, context.scope);
  const offset = lengthParameter(stroke.dashOffset, unit, context, 0);
  return {
    parameters: [width, cap, join, lengths, offset],
    // A mitre extends further than the corner of a square cap, so it determines the buffer.
    buffer: combineBounds((max) => (Math.max(0, max + widening) / 2) * MITRE_LIMIT, absoluteBound(width)),
    stroke: (feature, paint) => ({
      paint,
      width: Math.max(0, width.at(feature) + widening),
      cap: keyword(cap.at(feature), ["butt", "round", "square"]),
      join: keyword(join.at(feature), ["mitre", "round", "bevel"]),
      mitreLimit: MITRE_LIMIT,
    }),
    dashes: (feature) => {
      const words = lengths.at(feature).match(/[^\s,;]+/g) ?? [];
      const pixels = words.map((word) => lengthOf(word, unit, context) ?? NaN);
      return dashesOf(pixels, offset.at(feature));
    },
  };
}

/** Returns the choice that `text` names, or else the first choice. */
function keyword<T extends string>(text: string, choices: readonly T[]): T {
  const word = text.toLowerCase();
  return choices.find((choice) => choice === word) ?? choices[0];
}
