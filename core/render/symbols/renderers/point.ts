// The renderer of a PointSymbolizer. It draws a graphic at each point, and at the centre of each line and polygon.
import { Path, type Shapes } from "../../../geometry/path.ts";
import type { PointSymbolizer } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import type { SymbolContext } from "../context.ts";
import { compileGraphic } from "../graphics/graphic.ts";
import { drawPlacedGraphic, type PlacedGraphic } from "../graphics/placed-graphic.ts";
import { isOptionTrue } from "../parameters.ts";
import type { SymbolizerRenderer } from "../renderer.ts";
import { centresOf } from "./centres.ts";
import { touchesGraphic } from "./hit-test.ts";
import { compileSpriteSolidPaint } from "./solid-paint.ts";
import { northAt } from "./true-north.ts";

const centres = new Path();

export async function compilePointRenderer(
  symbolizer: PointSymbolizer,
  context: SymbolContext,
): Promise<SymbolizerRenderer> {
  const graphic = await compileGraphic(symbolizer.graphic, symbolizer.unit, context);
  const followsNorth = isOptionTrue(symbolizer.options, "rotatetonorth");
  const repeated = graphic.discrete && !followsNorth;
  const angleAt = (placed: PlacedGraphic, x: number, y: number, view: View): number =>
    followsNorth ? placed.angle + northAt(view, x, y) : placed.angle;

  return {
    buffer: graphic.buffer,
    needsWholeGeometry: true,
    prepare: graphic.prepare,
    placedGraphic: graphic.at,
    solidPaint: repeated && context.antialias ? compileSpriteSolidPaint(graphic) : undefined,
    paint(feature, shapes, drawContext): void {
      const placed = graphic.at(feature);
      if (!placed) return;
      const { xy, length } = anchorPointsOf(shapes);
      for (let i = 0; i < length * 2; i += 2) {
        const angle = angleAt(placed, xy[i], xy[i + 1], drawContext.view);
        drawPlacedGraphic(placed, xy[i] + placed.dx, xy[i + 1] + placed.dy, angle, repeated, drawContext);
      }
    },
    hitTest(feature, shapes, cursor, view) {
      const placed = graphic.at(feature);
      const { xy, length } = anchorPointsOf(shapes);
      for (let i = 0; placed && i < length * 2; i += 2) {
        const angle = angleAt(placed, xy[i], xy[i + 1], view);
        if (touchesGraphic(placed, xy[i] + placed.dx, xy[i + 1] + placed.dy, angle, cursor)) return "paint";
      }
      return undefined;
    },
  };
}

function anchorPointsOf(shapes: Shapes): Path {
  return shapes.lines.length + shapes.polygons.length > 0 ? centresOf(shapes, centres) : shapes.points;
}
