import { Path, type Shapes } from "../../geometry/path.ts";
import type { PointSymbolizer } from "../../style/model.ts";
import type { View } from "../view.ts";
import { centresOf } from "./centres.ts";
import { touchesEmblem } from "./contact.ts";
import { compileGraphic, type Emblem } from "./graphic.ts";
import { spriteInk } from "./ink.ts";
import { northAt } from "./north.ts";
import { isSet } from "./parameters.ts";
import type { SymbolContext, SymbolizerRenderer } from "./renderer.ts";
import { stampEmblem } from "./stamp.ts";

const centres = new Path();

export async function pointBrush(symbolizer: PointSymbolizer, context: SymbolContext): Promise<SymbolizerRenderer> {
  const graphic = await compileGraphic(symbolizer.graphic, symbolizer.unit, context);
  const followsNorth = isSet(symbolizer.options, "rotatetonorth");
  const repeated = graphic.discrete && !followsNorth;
  const angleAt = (emblem: Emblem, x: number, y: number, view: View): number =>
    followsNorth ? emblem.angle + northAt(view, x, y) : emblem.angle;

  return {
    buffer: graphic.reach,
    needsWhole: true,
    prepare: graphic.prepare,
    emblem: graphic.at,
    solidPaint: repeated && context.antialias ? spriteInk(graphic) : undefined,
    paint(feature, shapes, drawContext): void {
      const emblem = graphic.at(feature);
      if (!emblem) return;
      const { xy, length } = placesOf(shapes);
      for (let i = 0; i < length * 2; i += 2) {
        const angle = angleAt(emblem, xy[i], xy[i + 1], drawContext.view);
        stampEmblem(emblem, xy[i] + emblem.dx, xy[i + 1] + emblem.dy, angle, repeated, drawContext);
      }
    },
    contact(feature, shapes, cursor, view) {
      const emblem = graphic.at(feature);
      const { xy, length } = placesOf(shapes);
      for (let i = 0; emblem && i < length * 2; i += 2) {
        const angle = angleAt(emblem, xy[i], xy[i + 1], view);
        if (touchesEmblem(emblem, xy[i] + emblem.dx, xy[i + 1] + emblem.dy, angle, cursor)) return "paint";
      }
      return undefined;
    },
  };
}

function placesOf(shapes: Shapes): Path {
  return shapes.lines.length + shapes.polygons.length > 0 ? centresOf(shapes, centres) : shapes.points;
}
