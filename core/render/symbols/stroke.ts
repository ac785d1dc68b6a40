import type { Subject } from "../../filter/expression.ts";
import { Path } from "../../geometry/path.ts";
import type { Stroke, Unit, VendorOptions } from "../../style/model.ts";
import type { Pen } from "../surface/surface.ts";
import { CONVENTIONS } from "./compatibility.ts";
import { coverageOf, cutDashes, isTooFine, type Dashes } from "./dashes.ts";
import { compileGraphicStroke } from "./graphic-stroke.ts";
import type { CompiledGraphic } from "./graphic.ts";
import { compilePaint } from "./paint.ts";
import { BLACK, memoise, type Varying } from "./parameters.ts";
import { compileNib } from "./pen.ts";
import type { Bound } from "./reach.ts";
import type { DrawContext, SymbolContext } from "./renderer.ts";
import { windowOf } from "./stretches.ts";

export interface CompiledStroke {
  readonly reach: Bound;
  readonly needsWhole: boolean;
  readonly prepare?: CompiledGraphic["prepare"];
  /** Present where it is drawn with a pen alone. */
  readonly pen?: Varying<Pen> | undefined;
  /** The width of the band that it runs in, in pixels. */
  breadth(subject: Subject): number;
  paint(subject: Subject, path: Path, drawContext: DrawContext): void;
}

interface Ruling {
  readonly pen: Pen;
  readonly dashes?: Dashes | undefined;
}

const dashed = new Path();

export async function compileStroke(
  stroke: Stroke,
  unit: Unit,
  options: VendorOptions,
  context: SymbolContext,
): Promise<CompiledStroke> {
  if (stroke.graphicStroke) return compileGraphicStroke(stroke, stroke.graphicStroke, unit, options, context);
  const fill = { colour: stroke.colour, opacity: stroke.opacity, graphic: stroke.graphicFill };
  const paint = await compilePaint(fill, BLACK, unit, options, context);
  const widening = context.antialias ? CONVENTIONS[context.compatibility].strokeWidening : 0;
  const nib = compileNib(stroke, unit, context, widening);
  const rulings = memoise([paint, ...nib.parameters], (subject): Ruling => {
    const [pen, dashes] = [nib.pen(subject, paint.at(subject)), nib.dashes(subject)];
    return dashes && isTooFine(dashes, pen.width) ? { pen: faded(pen, dashes) } : { pen, dashes };
  });

  return {
    reach: nib.reach,
    needsWhole: stroke.dashes !== undefined,
    prepare: paint.prepare,
    pen: stroke.dashes ? undefined : { varies: rulings.varies, at: (subject) => rulings.at(subject).pen },
    breadth: (subject) => rulings.at(subject).pen.width,
    paint(subject, path, { surface, view }): void {
      const { pen, dashes } = rulings.at(subject);
      if (pen.width === 0) return;
      surface.stroke(dashes ? cutDashes(path, dashes, windowOf(view, pen.width), dashed) : path, pen);
    },
  };
}

/** The solid pen that looks like dashes too fine to see. Caps would close the gaps. */
function faded(pen: Pen, dashes: Dashes): Pen {
  if (pen.paint.kind !== "colour" || pen.cap !== "butt") return pen;
  const { colour } = pen.paint;
  return { ...pen, paint: { kind: "colour", colour: { ...colour, alpha: colour.alpha * coverageOf(dashes) } } };
}
