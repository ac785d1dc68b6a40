// Compiles a `GraphicStroke`, which repeats a graphic along a line. It also handles the vendor options `placement`,
// which puts graphics at chosen points, and `markAlongLine`, which bends a mark with the line.
import type { Expression } from "../../../filter/expression.ts";
import type { Graphic, Stroke, Unit, VendorOptions } from "../../../style/model.ts";
import { CONVENTIONS } from "../compatibility.ts";
import type { SymbolContext } from "../context.ts";
import { compileGraphic } from "../graphics/graphic.ts";
import { drawPlacedGraphic, type PlacedGraphic } from "../graphics/placed-graphic.ts";
import { isOptionTrue, lengthParameter, memoise } from "../parameters.ts";
import type { CompiledStroke } from "./compiled-stroke.ts";
import { PLACEMENTS, repeatAlong, type Visit } from "./graphic-positions.ts";
import { compileLineStyle } from "./line-style.ts";
import { drawMarkAlongLine, markLengthOf } from "./mark-along-line.ts";
import { bufferedWindow } from "./visible-segments.ts";

/** The step between graphics is at least one pixel, and at least this fraction of their size. */
const MIN_STEP_RATIO = 1 / 64;
const DEFAULT_SCALE_LIMIT = 0.9;

export async function compileGraphicStroke(
  stroke: Stroke,
  definition: Graphic,
  unit: Unit,
  options: VendorOptions,
  context: SymbolContext,
): Promise<CompiledStroke> {
  const graphic = await compileGraphic(
    { ...definition, opacity: product(definition.opacity, stroke.opacity) },
    unit,
    context,
  );
  const lineStyle = compileLineStyle(stroke, unit, context, 0);
  const dashes = memoise(lineStyle.parameters, (feature) => lineStyle.dashes(feature) ?? false);
  const gap = lengthParameter(stroke.gap, unit, context, 0);
  const initialGap = lengthParameter(stroke.initialGap, unit, context, NaN);
  const { rotatesStrokeIcons } = CONVENTIONS[context.compatibility];
  const placement = PLACEMENTS.get(options.get("placement")?.trim().toLowerCase() ?? "");
  const followsLine = isOptionTrue(options, "markalongline");
  const scaleLimit = Number(options.get("markalonglinescalelimit") ?? NaN);
  const minScale = Number.isNaN(scaleLimit) ? DEFAULT_SCALE_LIMIT : Math.min(1, Math.max(0.1, scaleLimit));
  const { buffer, prepare } = graphic;

  const paint: CompiledStroke["paint"] = (feature, path, drawContext) => {
    const placed = graphic.at(feature);
    if (!placed) return;
    const { symbol, dx, dy } = placed;
    const { source } = symbol;
    const isMark = source.kind === "mark";
    if (followsLine && isMark && markLengthOf(placed, source) >= 1)
      return drawMarkAlongLine(path, placed, source, minScale, drawContext);
    const angle = isMark || rotatesStrokeIcons ? placed.angle : 0;
    const visit: Visit = (x, y, ux, uy) => {
      drawPlacedGraphic(
        placed,
        x + dx * ux - dy * uy,
        y + dx * uy + dy * ux,
        Math.atan2(uy, ux) + angle,
        false,
        drawContext,
      );
    };
    if (placement) return placement(path, visit);
    const size = isMark ? symbol.height : symbol.width;
    const spacing = {
      size,
      first: initialGap.at(feature) >= 0 ? initialGap.at(feature) : size / 2,
      step: Math.max(1, size * MIN_STEP_RATIO, gap.at(feature) > 0 ? gap.at(feature) : size),
      dashes: dashes.at(feature) || undefined,
    };
    repeatAlong(
      path,
      spacing,
      bufferedWindow(drawContext.view, typeof buffer === "number" ? buffer : buffer(feature)),
      visit,
    );
  };
  return { buffer, prepare, needsWholeGeometry: true, paint, width: (feature) => bandWidthOf(graphic.at(feature)) };
}

function bandWidthOf(placed: PlacedGraphic | undefined): number {
  return placed ? placed.symbol.height + 2 * Math.abs(placed.dy) : 0;
}

function product(left: Expression | undefined, right: Expression | undefined): Expression | undefined {
  return left && right ? { kind: "arithmetic", operator: "*", left, right } : (left ?? right);
}
