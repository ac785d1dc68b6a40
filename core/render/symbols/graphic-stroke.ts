import type { Expression } from "../../filter/expression.ts";
import type { Graphic, Stroke, Unit, VendorOptions } from "../../style/model.ts";
import { CONVENTIONS } from "./compatibility.ts";
import { drapeMark, periodOf } from "./drape.ts";
import { compileGraphic, type Emblem } from "./graphic.ts";
import { isSet, lengthParameter, memoise } from "./parameters.ts";
import { compileNib } from "./pen.ts";
import { PLACEMENTS, repeatAlong, type Visit } from "./placement.ts";
import type { SymbolContext } from "./renderer.ts";
import { stampEmblem } from "./stamp.ts";
import { windowOf } from "./stretches.ts";
import type { CompiledStroke } from "./stroke.ts";

/** Graphics come no closer than a pixel, nor than this share of their size. */
const LEAST_STEP = 1 / 64;
const DRAPE_SCALE_LIMIT = 0.9;

export async function compileGraphicStroke(
  stroke: Stroke,
  source: Graphic,
  unit: Unit,
  options: VendorOptions,
  context: SymbolContext,
): Promise<CompiledStroke> {
  const graphic = await compileGraphic({ ...source, opacity: product(source.opacity, stroke.opacity) }, unit, context);
  const nib = compileNib(stroke, unit, context, 0);
  const dashes = memoise(nib.parameters, (subject) => nib.dashes(subject) ?? false);
  const gap = lengthParameter(stroke.gap, unit, context, 0);
  const initialGap = lengthParameter(stroke.initialGap, unit, context, NaN);
  const { rotatesStrokeIcons } = CONVENTIONS[context.compatibility];
  const placement = PLACEMENTS.get(options.get("placement")?.trim().toLowerCase() ?? "");
  const drapes = isSet(options, "markalongline");
  const scaleLimit = Number(options.get("markalonglinescalelimit") ?? NaN);
  const leastScale = Number.isNaN(scaleLimit) ? DRAPE_SCALE_LIMIT : Math.min(1, Math.max(0.1, scaleLimit));
  const { reach, prepare } = graphic;

  const paint: CompiledStroke["paint"] = (subject, path, drawContext) => {
    const emblem = graphic.at(subject);
    if (!emblem) return;
    const { picture, dx, dy } = emblem;
    const { artwork } = picture;
    const isMark = artwork.kind === "mark";
    if (drapes && isMark && periodOf(emblem, artwork) >= 1)
      return drapeMark(path, emblem, artwork, leastScale, drawContext);
    const angle = isMark || rotatesStrokeIcons ? emblem.angle : 0;
    const visit: Visit = (x, y, ux, uy) => {
      stampEmblem(emblem, x + dx * ux - dy * uy, y + dx * uy + dy * ux, Math.atan2(uy, ux) + angle, false, drawContext);
    };
    if (placement) return placement(path, visit);
    const size = isMark ? picture.height : picture.width;
    const rhythm = {
      size,
      first: initialGap.at(subject) >= 0 ? initialGap.at(subject) : size / 2,
      step: Math.max(1, size * LEAST_STEP, gap.at(subject) > 0 ? gap.at(subject) : size),
      dashes: dashes.at(subject) || undefined,
    };
    repeatAlong(path, rhythm, windowOf(drawContext.view, typeof reach === "number" ? reach : reach(subject)), visit);
  };
  return { reach, prepare, needsWhole: true, paint, breadth: (subject) => breadthOf(graphic.at(subject)) };
}

function breadthOf(emblem: Emblem | undefined): number {
  return emblem ? emblem.picture.height + 2 * Math.abs(emblem.dy) : 0;
}

function product(left: Expression | undefined, right: Expression | undefined): Expression | undefined {
  return left && right ? { kind: "arithmetic", operator: "*", left, right } : (left ?? right);
}
