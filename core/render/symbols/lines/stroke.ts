// Compiles an SLD `Stroke`: a solid or dashed line, painted with a colour or a pattern. A stroke that repeats a graphic
// is passed on to graphic-stroke.ts.
import { Path } from "../../../geometry/path.ts";
import type { Stroke, Unit, VendorOptions } from "../../../style/model.ts";
import type { Pen } from "../../surface/surface.ts";
import { CONVENTIONS } from "../compatibility.ts";
import type { SymbolContext } from "../context.ts";
import { compilePaint } from "../fills/paint.ts";
import { BLACK, memoise } from "../parameters.ts";
import type { CompiledStroke } from "./compiled-stroke.ts";
import { cutDashes, dashedFraction, isTooFine, type Dashes } from "./dashes.ts";
import { compileGraphicStroke } from "./graphic-stroke.ts";
import { compileLineStyle } from "./line-style.ts";
import { bufferedWindow } from "./visible-segments.ts";

interface DashedStyle {
  readonly style: Pen;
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
  const lineStyle = compileLineStyle(stroke, unit, context, widening);
  const styles = memoise([paint, ...lineStyle.parameters], (feature): DashedStyle => {
    const [style, dashes] = [lineStyle.stroke(feature, paint.at(feature)), lineStyle.dashes(feature)];
    return dashes && isTooFine(dashes, style.width) ? { style: fadeForDashes(style, dashes) } : { style, dashes };
  });

  return {
    buffer: lineStyle.buffer,
    needsWholeGeometry: stroke.dashes !== undefined,
    prepare: paint.prepare,
    plainStyle: stroke.dashes ? undefined : { varies: styles.varies, at: (feature) => styles.at(feature).style },
    width: (feature) => styles.at(feature).style.width,
    paint(feature, path, { surface, view }): void {
      const { style, dashes } = styles.at(feature);
      if (style.width === 0) return;
      surface.stroke(dashes ? cutDashes(path, dashes, bufferedWindow(view, style.width), dashed) : path, style);
    },
  };
}

/**
 * Returns a paler solid stroke that looks like dashes too fine to see. Round and square caps would close the gaps, so a
 * stroke with such caps is not faded.
 */
function fadeForDashes(style: Pen, dashes: Dashes): Pen {
  if (style.paint.kind !== "colour" || style.cap !== "butt") return style;
  const { colour } = style.paint;
  return { ...style, paint: { kind: "colour", colour: { ...colour, alpha: colour.alpha * dashedFraction(dashes) } } };
}
