// Draws a graphic at one position. Small symbols that repeat are copied from a cached sprite. Other marks are painted
// as paths, and very large icons are drawn for the visible part only.
import type { Drawable } from "../../surface/surface.ts";
import type { DrawContext } from "../context.ts";
import type { AlignedDrawable, SizedSymbol } from "./sized-symbol.ts";

/** A sized symbol with the rotation, anchor and displacement that it has for one feature. */
export interface PlacedGraphic {
  readonly symbol: SizedSymbol;
  /** The rotation in radians, clockwise about the anchor. */
  readonly angle: number;
  /** The point of the symbol's box that is put on the position, from 0 to 1, with y up. */
  readonly anchorX: number;
  readonly anchorY: number;
  /** The displacement in pixels, with y down. */
  readonly dx: number;
  readonly dy: number;
}

/** A larger mark is painted as a path, because its sprite would be mostly empty and slower to draw. */
const MAX_MARK_SPRITE_RADIUS = 48;
/** A larger icon gets no cached sprite. Its visible part is drawn again for each view. */
const MAX_ICON_SPRITE_RADIUS = 512;

/**
 * Draws a graphic with its anchor at (x, y). The caller includes the displacement in x and y, and the graphic's own
 * rotation in `angle`. A mark uses a sprite only if it is `repeated`, because a sprite that is used once costs more
 * than the path.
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
  const offsetX = symbol.width * (0.5 - placed.anchorX);
  const offsetY = symbol.height * (placed.anchorY - 0.5);
  const cos = angle === 0 ? 1 : Math.cos(angle);
  const sin = angle === 0 ? 0 : Math.sin(angle);
  const centreX = x + offsetX * cos - offsetY * sin;
  const centreY = y + offsetX * sin + offsetY * cos;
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

/**
 * Returns the drawable that the fast path copies, and the offset of its origin from the feature's point. Returns
 * undefined if the graphic is rotated, large or empty.
 */
export function pixelAlignedSprite(placed: PlacedGraphic): AlignedDrawable | undefined {
  const { symbol, angle, anchorX, anchorY, dx, dy } = placed;
  const { source, radius } = symbol;
  if (angle !== 0 || radius > MAX_MARK_SPRITE_RADIUS) return undefined;
  if (source.kind === "mark" && source.outline.contours.length === 0) return undefined;
  const { drawable, x, y } = symbol.pixelAligned;
  return { drawable, x: dx + symbol.width * (0.5 - anchorX) - x, y: dy + symbol.height * (anchorY - 0.5) - y };
}
