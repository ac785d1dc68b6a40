// Decides which styles the fast path can draw, and converts them to the `SolidPaint` that its kernels take.
import { packColour } from "../../surface/pixel.ts";
import { renderSprite } from "../../surface/sprite.ts";
import { canStrokeByDistance } from "../../surface/stroke.ts";
import type { Paint, Pen } from "../../surface/surface.ts";
import type { CompiledGraphic } from "../graphics/graphic.ts";
import { pixelAlignedSprite, type PlacedGraphic } from "../graphics/placed-graphic.ts";
import type { CompiledStroke } from "../lines/compiled-stroke.ts";
import { memoise, type Varying } from "../parameters.ts";
import type { SolidPaint, SolidPaintOf } from "../renderer.ts";

const NO_PAINT: SolidPaint = { fill: 0, stroke: 0, width: 0, butt: 0, sprite: undefined, dx: 0, dy: 0 };

/** Returns undefined if the stroke has dashes or repeated graphics, which always need the general path. */
export function compileShapeSolidPaint(
  fill: Varying<Paint> | undefined,
  stroke: CompiledStroke | undefined,
): SolidPaintOf | undefined {
  const strokeStyle = stroke?.plainStyle;
  if (stroke && !strokeStyle) return undefined;
  const inputs = [fill, strokeStyle].filter((input) => input !== undefined);
  return memoise(inputs, (feature) => solidPaintOfShape(fill?.at(feature), strokeStyle?.at(feature))).at;
}

export function compileSpriteSolidPaint(graphic: CompiledGraphic): SolidPaintOf {
  return memoise([graphic], (feature) => solidPaintOfGraphic(graphic.at(feature))).at;
}

function solidPaintOfShape(paint: Paint | undefined, strokeStyle: Pen | undefined): SolidPaint | false {
  if (paint?.kind === "pattern") return false;
  const fill = paint ? packColour(paint.colour) : 0;
  if (!strokeStyle) return { ...NO_PAINT, fill };
  if (strokeStyle.paint.kind === "pattern" || !canStrokeByDistance(strokeStyle)) return false;
  return {
    ...NO_PAINT,
    fill,
    stroke: packColour(strokeStyle.paint.colour),
    width: strokeStyle.width,
    butt: Number(strokeStyle.cap === "butt"),
  };
}

function solidPaintOfGraphic(placed: PlacedGraphic | undefined): SolidPaint | false {
  const aligned = placed && pixelAlignedSprite(placed);
  return aligned
    ? { ...NO_PAINT, sprite: renderSprite(aligned.drawable, 0, 0, 0), dx: aligned.x, dy: aligned.y }
    : false;
}
