import type { Figure } from "../surface/surface.ts";
import type { Emblem } from "./graphic.ts";
import type { Picture } from "./picture.ts";
import type { DrawContext } from "./renderer.ts";

/** A mark of a greater radius is drawn as a path: a sprite would be mostly waste, and would cost more to stamp. */
const LARGEST_MARK_SPRITE = 48;
/** An icon of a greater radius is drawn for each view, and only the part that shows. */
const LARGEST_ICON_SPRITE = 512;

/** A figure for stamping on whole pixels, and where in it the picture's centre is. */
interface Aligned {
  readonly figure: Figure;
  readonly x: number;
  readonly y: number;
}

const alignedFigures = new WeakMap<Picture, Aligned>();

/**
 * Draws an emblem with its anchor on (x, y), turned by `angle` in all. A mark is stamped from a sprite only if it is
 * `repeated`: a sprite that is used once costs more than the path.
 */
export function stampEmblem(
  emblem: Emblem,
  x: number,
  y: number,
  angle: number,
  repeated: boolean,
  drawContext: DrawContext,
): void {
  const { picture } = emblem;
  const { artwork, radius } = picture;
  if (artwork.kind === "mark" && artwork.outline.contours.length === 0) return;
  const across = picture.width * (0.5 - emblem.anchorX);
  const down = picture.height * (emblem.anchorY - 0.5);
  const cos = angle === 0 ? 1 : Math.cos(angle);
  const sin = angle === 0 ? 0 : Math.sin(angle);
  const centreX = x + across * cos - down * sin;
  const centreY = y + across * sin + down * cos;
  const { width, height, antialias } = drawContext.view;
  const margin = radius + 2;
  if (!(centreX > -margin && centreY > -margin && centreX < width + margin && centreY < height + margin)) return;

  if (artwork.kind === "mark" && (!repeated || !antialias || radius > LARGEST_MARK_SPRITE)) {
    picture.paintMark(drawContext.surface, drawContext.view, centreX, centreY, angle);
  } else if (radius > LARGEST_ICON_SPRITE) {
    const draw: Figure["draw"] = (context) => picture.draw(context, centreX, centreY, angle);
    const [left, top] = [Math.max(0, centreX - margin), Math.max(0, centreY - margin)];
    const [right, bottom] = [Math.min(width, centreX + margin), Math.min(height, centreY + margin)];
    drawContext.surface.stamp({ left, top, right, bottom, steps: 1, draw }, 0, 0);
  } else if (angle === 0) {
    const aligned = alignedFigures.get(picture) ?? align(picture);
    drawContext.surface.stamp(aligned.figure, centreX - aligned.x, centreY - aligned.y);
  } else {
    drawContext.surface.stamp(picture.figure, centreX, centreY, angle);
  }
}

/** The figure that a repeated emblem is stamped with on whole pixels, and its origin's offset, if it is that simple. */
export function uprightStamp({ picture, angle, anchorX, anchorY, dx, dy }: Emblem): Aligned | undefined {
  const { artwork, radius } = picture;
  if (angle !== 0 || radius > LARGEST_MARK_SPRITE) return undefined;
  if (artwork.kind === "mark" && artwork.outline.contours.length === 0) return undefined;
  const { figure, x, y } = alignedFigures.get(picture) ?? align(picture);
  return { figure, x: dx + picture.width * (0.5 - anchorX) - x, y: dy + picture.height * (anchorY - 0.5) - y };
}

/** Centres a picture on a pixel or between two, whichever puts its outer edge on a pixel's, so that it is crisp. */
function align(picture: Picture): Aligned {
  const { artwork, finish } = picture;
  const stroke = finish.pen?.width ?? 0;
  const [left, top, right, bottom] = artwork.kind === "mark" ? artwork.outline.extent : [0, 0, 1, 1];
  const x = (Math.round((right > left ? picture.width : 0) + stroke) % 2) / 2;
  const y = (Math.round((bottom > top ? picture.height : 0) + stroke) % 2) / 2;
  const aligned = { figure: picture.figureAt(x, y, 1), x, y };
  alignedFigures.set(picture, aligned);
  return aligned;
}
