import { packColour } from "../surface/pixel.ts";
import { spriteOf } from "../surface/sprite.ts";
import { isRounded } from "../surface/stroke.ts";
import type { Paint, Pen } from "../surface/surface.ts";
import type { CompiledGraphic, Emblem } from "./graphic.ts";
import { memoise, type Varying } from "./parameters.ts";
import type { SolidPaint, SolidPaintOf } from "./renderer.ts";
import { uprightStamp } from "./stamp.ts";
import type { CompiledStroke } from "./stroke.ts";

const NO_INK: SolidPaint = { fill: 0, stroke: 0, width: 0, butt: 0, sprite: undefined, dx: 0, dy: 0 };

export function shapeInk(
  fill: Varying<Paint> | undefined,
  stroke: CompiledStroke | undefined,
): SolidPaintOf | undefined {
  const pen = stroke?.pen;
  if (stroke && !pen) return undefined;
  const inputs = [fill, pen].filter((input) => input !== undefined);
  return memoise(inputs, (subject) => inkOfShape(fill?.at(subject), pen?.at(subject))).at;
}

export function spriteInk(graphic: CompiledGraphic): SolidPaintOf {
  const look: Varying<Emblem | false> = { varies: graphic.varies, at: (subject) => graphic.at(subject) ?? false };
  return memoise([look], (subject) => inkOfEmblem(graphic.at(subject))).at;
}

function inkOfShape(paint: Paint | undefined, pen: Pen | undefined): SolidPaint | false {
  if (paint?.kind === "pattern") return false;
  const fill = paint ? packColour(paint.colour) : 0;
  if (!pen) return { ...NO_INK, fill };
  if (pen.paint.kind === "pattern" || !isRounded(pen)) return false;
  return { ...NO_INK, fill, stroke: packColour(pen.paint.colour), width: pen.width, butt: Number(pen.cap === "butt") };
}

function inkOfEmblem(emblem: Emblem | undefined): SolidPaint | false {
  const stamp = emblem && uprightStamp(emblem);
  return stamp ? { ...NO_INK, sprite: spriteOf(stamp.figure, 0, 0, 0), dx: stamp.x, dy: stamp.y } : false;
}
