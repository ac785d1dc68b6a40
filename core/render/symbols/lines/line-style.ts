import type { EvaluationFeature } from "../../../filter/expression.ts";
import type { Stroke, Unit } from "../../../style/model.ts";
import type { Paint, Pen } from "../../surface/surface.ts";
import type { SymbolContext } from "../context.ts";
import { lengthOf, lengthParameter, limitedLengthParameter, textParameter, type Parameter } from "../parameters.ts";
import { absoluteBound, combineBounds, type UpperBound } from "../upper-bound.ts";
import { dashesOf, type Dashes } from "./dashes.ts";

/** GeoServer's. The standards name none. */
const MITRE_LIMIT = 1.75;

/** The form of a stroke, apart from what it is painted with. */
export interface CompiledLineStyle {
  readonly parameters: readonly Parameter<string | number>[];
  readonly buffer: UpperBound;
  stroke(subject: EvaluationFeature, paint: Paint): Pen;
  dashes(subject: EvaluationFeature): Dashes | undefined;
}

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
    // A mitre reaches further than the corner of a square cap.
    buffer: combineBounds((most) => (Math.max(0, most + widening) / 2) * MITRE_LIMIT, absoluteBound(width)),
    stroke: (subject, paint) => ({
      paint,
      width: Math.max(0, width.at(subject) + widening),
      cap: keyword(cap.at(subject), ["butt", "round", "square"]),
      join: keyword(join.at(subject), ["mitre", "round", "bevel"]),
      mitreLimit: MITRE_LIMIT,
    }),
    dashes: (subject) => {
      const words = lengths.at(subject).match(/[^\s,;]+/g) ?? [];
      const pixels = words.map((word) => lengthOf(word, unit, context) ?? NaN);
      return dashesOf(pixels, offset.at(subject));
    },
  };
}

/** The first choice is the default. */
function keyword<T extends string>(text: string, choices: readonly T[]): T {
  const word = text.toLowerCase();
  return choices.find((choice) => choice === word) ?? choices[0];
}
