import type { Subject } from "../../filter/expression.ts";
import type { Stroke, Unit } from "../../style/model.ts";
import type { Paint, Pen } from "../surface/surface.ts";
import { dashesOf, type Dashes } from "./dashes.ts";
import { extentParameter, lengthOf, lengthParameter, textParameter, type Parameter } from "./parameters.ts";
import { boundOf, magnitude, type Bound } from "./reach.ts";
import type { SymbolContext } from "./renderer.ts";

/** GeoServer's. The standards name none. */
const MITRE_LIMIT = 1.75;

/** The form of a stroke, apart from what it is painted with. */
export interface Nib {
  readonly parameters: readonly Parameter<string | number>[];
  readonly reach: Bound;
  pen(subject: Subject, paint: Paint): Pen;
  dashes(subject: Subject): Dashes | undefined;
}

export function compileNib(stroke: Stroke, unit: Unit, context: SymbolContext, widening: number): Nib {
  const width = extentParameter(stroke.width, unit, context, 1);
  const cap = textParameter(stroke.cap, context.scope);
  const join = textParameter(stroke.join, context.scope);
  const lengths = textParameter(stroke.dashes, context.scope);
  const offset = lengthParameter(stroke.dashOffset, unit, context, 0);
  return {
    parameters: [width, cap, join, lengths, offset],
    // A mitre reaches further than the corner of a square cap.
    reach: boundOf((most) => (Math.max(0, most + widening) / 2) * MITRE_LIMIT, magnitude(width)),
    pen: (subject, paint) => ({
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
