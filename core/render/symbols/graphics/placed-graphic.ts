import type { Drawable } from "../../surface/surface.ts";
import type { DrawContext } from "../context.ts";
import type { AlignedDrawable, SizedSymbol } from "./sized-symbol.ts";

/** A graphic as one feature has it. */
export interface PlacedGraphic {
  readonly symbol: SizedSymbol;
  /** In radians, clockwise about the anchor. */
  readonly angle: number;
  /** The point of the picture's box that lies on the place: from 0 to 1, with y up. */
  readonly anchorX: number;
  readonly anchorY: number;
  /** The displacement in pixels, with y down. */
  readonly dx: number;
  readonly dy: number;
}

/** A mark of a greater radius is drawn as a path: a sprite would be mostly waste, and would cost more to stamp. */
const MAX_MARK_SPRITE_RADIUS = 48;
/** An icon of a greater radius is drawn for each view, and only the part that shows. */
const MAX_ICON_SPRITE_RADIUS = 512;

/**
 * Draws an emblem with its anchor on (x, y), turned by `angle` in all. A mark is stamped from a sprite only if it is
 * `repeated`: a sprite that is used once costs more than the path.
 */
export function drawPlacedGraphic(
  placed: PlacedGraphic,
  x: number,
  y: number,
  angle: number,
  repeated: boolean,
  drawContext: DrawContext,
): void {
  const { symbol } = placed;
  const { source, radius } = symbol;
  if (source.kind === "mark" && source.outline.contours.length === 0) return;
  const across = symbol.width * (0.5 - placed.anchorX);
  const down = symbol.height * (placed.anchorY - 0.5);
  const cos = angle === 0 ? 1 : Math.cos(angle);
  const sin = angle === 0 ? 0 : Math.sin(angle);
  const centreX = x + across * cos - down * sin;
  const centreY = y + across * sin + down * cos;
  const { width, height, antialias } = drawContext.view;
  const buffer = radius + 2;
  if (!(centreX > -buffer && centreY > -buffer && centreX < width + buffer && centreY < height + buffer)) return;

  if (source.kind === "mark" && (!repeated || !antialias || radius > MAX_MARK_SPRITE_RADIUS)) {
    symbol.paintMark(drawContext.surface, drawContext.view, centreX, centreY, angle);
  } else if (radius > MAX_ICON_SPRITE_RADIUS) {
    const draw: Drawable["draw"] = (context) => symbol.draw(context, centreX, centreY, angle);
    const [left, top] = [Math.max(0, centreX - buffer), Math.max(0, centreY - buffer)];
    const [right, bottom] = [Math.min(width, centreX + buffer), Math.min(height, centreY + buffer)];
    drawContext.surface.drawSymbol({ left, top, right, bottom, subpixels: 1, draw }, 0, 0);
  } else if (angle === 0) {
    const aligned = symbol.pixelAligned;
    drawContext.surface.drawSymbol(aligned.drawable, centreX - aligned.x, centreY - aligned.y);
  } else {
    drawContext.surface.drawSymbol(symbol.drawable, centreX, centreY, angle);
  }
}

/** The figure that a repeated emblem is stamped with on whole pixels, and its origin's offset, if it is that simple. */
export function pixelAlignedSprite(placed: PlacedGraphic): AlignedDrawable | undefined {
  const { symbol, angle, anchorX, anchorY, dx, dy } = placed;
  const { source, radius } = symbol;
  if (angle !== 0 || radius > MAX_MARK_SPRITE_RADIUS) return undefined;
  if (source.kind === "mark" && source.outline.contours.length === 0) return undefined;
  const { drawable, x, y } = symbol.pixelAligned;
  return { drawable, x: dx + symbol.width * (0.5 - anchorX) - x, y: dy + symbol.height * (anchorY - 0.5) - y };
}
