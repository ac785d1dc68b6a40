// Compiles the parts of a TextSymbolizer into functions of a feature: text, font, fill, halo, shield and placement.
import { toText } from "../../../filter/coerce.ts";
import { compileExpression } from "../../../filter/compile.ts";
import type { EvaluationFeature } from "../../../filter/expression.ts";
import type { Composite, TextSymbolizer } from "../../../style/model.ts";
import type { Colour } from "../../surface/surface.ts";
import { CONVENTIONS, type Conventions } from "../../symbols/compatibility.ts";
import type { SymbolContext } from "../../symbols/context.ts";
import { compilePaint, type CompiledPaint } from "../../symbols/fills/paint.ts";
import { compileGraphic, type CompiledGraphic } from "../../symbols/graphics/graphic.ts";
import {
  BLACK,
  lengthParameter,
  limitedLengthParameter,
  numberParameter,
  type Parameter,
} from "../../symbols/parameters.ts";
import { compileFont, type CompiledFont } from "./font.ts";
import { labelOptions, type LabelOptions } from "./options.ts";

/** A text symbolizer, compiled for one scale. Lengths are in image pixels. */
export interface LabelStyle {
  readonly options: LabelOptions;
  readonly conventions: Conventions;
  readonly ratio: number;
  readonly composite: Composite | undefined;
  /** Returns undefined for a feature that gets no label, and an empty string if only a shield is drawn. */
  readonly text: (feature: EvaluationFeature) => string | undefined;
  readonly priority: Parameter<number>;
  readonly font: CompiledFont;
  readonly fill: CompiledPaint;
  readonly halo: CompiledPaint;
  /** The radius is 0 if there is no halo. */
  readonly haloRadius: Parameter<number>;
  readonly shield: CompiledGraphic | undefined;
  /** Whether labels lie along lines and polygon outlines, and not at a point. */
  readonly alongLine: boolean;
  // These come from a PointPlacement. The displacement has y up, and the rotation is in degrees clockwise.
  readonly anchorX: Parameter<number>;
  readonly anchorY: Parameter<number>;
  readonly dx: Parameter<number>;
  readonly dy: Parameter<number>;
  readonly rotation: Parameter<number>;
  // These come from a LinePlacement. The gaps are negative if the style has none.
  readonly offset: Parameter<number>;
  readonly gap: Parameter<number>;
  readonly initialGap: Parameter<number>;
  readonly isAligned: boolean;
}

const DEFAULT_PRIORITY = 1000;
const WHITE: Colour = { red: 255, green: 255, blue: 255, alpha: 1 };

export async function compileLabelStyle(symbolizer: TextSymbolizer, context: SymbolContext): Promise<LabelStyle> {
  const { scope } = context;
  const { placement, halo, unit } = symbolizer;
  const options = labelOptions(symbolizer, context);
  const conventions = CONVENTIONS[context.compatibility];
  const point = placement?.kind === "point" ? placement : undefined;
  const line = placement?.kind === "line" ? placement : undefined;
  const alongLine = line !== undefined || options.followLine;
  const anchorX = numberParameter(point?.anchor?.x, scope, 0);
  const align = alongLine && !conventions.measuresLabelsByGlyphs ? numberParameter(undefined, scope, 0.5) : anchorX;
  return {
    options,
    conventions,
    ratio: context.ratio,
    composite: symbolizer.composite,
    text: compileText(symbolizer, options.followLine && conventions.followsWithFirstLine, context),
    priority: numberParameter(symbolizer.priority, scope, DEFAULT_PRIORITY),
    font: await compileFont(symbolizer, options, align, context),
    fill: await compilePaint(symbolizer.fill ?? {}, BLACK, unit, symbolizer.options, context),
    halo: await compilePaint(halo?.fill ?? {}, WHITE, unit, symbolizer.options, context),
    haloRadius: limitedLengthParameter(halo?.radius, unit, context, halo ? 1 : 0),
    shield: symbolizer.shield && (await compileGraphic(symbolizer.shield, unit, context)),
    alongLine,
    anchorX,
    anchorY: numberParameter(point?.anchor?.y, scope, 0.5),
    dx: limitedLengthParameter(point?.displacement?.x, unit, context, 0),
    dy: limitedLengthParameter(point?.displacement?.y, unit, context, 0),
    rotation: numberParameter(point?.rotation, scope, 0),
    offset: limitedLengthParameter(line?.perpendicularOffset, unit, context, 0),
    gap: lengthParameter(line?.isRepeated ? line.gap : undefined, unit, context, line?.isRepeated ? 0 : -1),
    initialGap: lengthParameter(line?.isRepeated ? line.initialGap : undefined, unit, context, -1),
    isAligned: line?.isAligned ?? true,
  };
}

function compileText(
  { label, shield }: TextSymbolizer,
  firstLineOnly: boolean,
  { scope }: SymbolContext,
): LabelStyle["text"] {
  const evaluate = label && compileExpression(label, scope);
  if (!evaluate) return () => (shield ? "" : undefined);
  return (feature) => {
    const written = toText(evaluate(feature));
    if (!written) return undefined;
    const text = written.trim();
    if (text === "") return shield ? "" : undefined;
    return firstLineOnly ? text.split(/[\r\n]/, 1)[0].trimEnd() : text;
  };
}
