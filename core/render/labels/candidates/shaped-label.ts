// Lays out the text and the shield of a label request, and measures them. The result has a size but no position yet.
import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../../geometry/envelope.ts";
import type { PlacedGraphic } from "../../symbols/graphics/placed-graphic.ts";
import type { TextBlock } from "../../text/block.ts";
import type { Typesetter } from "../../text/typesetter.ts";
import type { LabelRequest } from "../request.ts";
import type { LabelOptions } from "../style/options.ts";

/** A label that has been laid out but not placed. Coordinates are pixels from the origin of its text. */
export interface ShapedLabel {
  readonly request: LabelRequest;
  readonly typesetter: Typesetter;
  readonly block: TextBlock;
  readonly haloRadius: number;
  readonly shield: { readonly graphic: PlacedGraphic; readonly x: number; readonly y: number } | undefined;
  /** A box around the text, the halo and the shield. A shield that stays on its point is left out. */
  readonly box: Envelope;
}

/**
 * Returns undefined if there is nothing to draw, or if the label is in a tile and exceeds its labeller's limits.
 * `smaller` replaces the style's typesetter when a label is shrunk to fit.
 */
export function shapeLabel(request: LabelRequest, isInTile: boolean, smaller?: Typesetter): ShapedLabel | undefined {
  const { labeller, feature } = request;
  const { options, limits } = labeller;
  const typesetter = smaller ?? labeller.font.at(feature);
  if (!typesetter || (typesetter.size === 0 && !labeller.shield)) return undefined;
  const block = typesetter.layOut(request.text, isInTile);
  const haloRadius = Math.max(0, labeller.haloRadius.at(feature));
  const graphic = labeller.shield?.at(feature);
  const shield = graphic && shieldOf(graphic, block.box, options);
  let box = growEnvelope(block.glyphBounds, haloRadius);
  if (shield && !(options.independentGraphic && !labeller.alongLine))
    box = unionOfEnvelopes(box, boxOfGraphic(shield.graphic, shield.x, shield.y));
  const shift = Math.max(
    Math.abs(labeller.dx.at(feature)),
    Math.abs(labeller.dy.at(feature)),
    Math.abs(labeller.offset.at(feature)),
  );
  if (isInTile && (box[2] - box[0] > limits.maxSize.x || box[3] - box[1] > limits.maxSize.y || shift > limits.maxShift))
    return undefined;
  return { request, typesetter, block, haloRadius, shield, box };
}

/** Centres the shield on the text, and resizes it as `graphic-resize` asks. */
function shieldOf(
  graphic: PlacedGraphic,
  text: Envelope,
  { graphicResize, graphicMargin }: LabelOptions,
): ShapedLabel["shield"] {
  const [top, right, bottom, left] = graphicMargin;
  const x = (text[0] - left + text[2] + right) / 2;
  const y = (text[1] - top + text[3] + bottom) / 2;
  if (graphicResize === "none") return { graphic, x, y };
  const width = Math.round(text[2] - text[0] + left + right);
  const height = Math.round(text[3] - text[1] + top + bottom);
  if (width <= 0 || height <= 0) return undefined;
  const { symbol } = graphic;
  const scale = Math.max(width / symbol.width, height / symbol.height);
  const resized =
    graphicResize === "stretch"
      ? symbol.resized(width, height)
      : symbol.resized(symbol.width * scale, symbol.height * scale);
  return { graphic: { ...graphic, symbol: resized }, x, y };
}

/** Returns a box around a graphic that is drawn at (x, y). A rotated graphic counts as a square, as in GeoServer. */
export function boxOfGraphic(
  { symbol, anchorX, anchorY, dx, dy, angle }: PlacedGraphic,
  x: number,
  y: number,
): Envelope {
  const longer = Math.max(symbol.width, symbol.height);
  const [width, height] = angle === 0 ? [symbol.width, symbol.height] : [longer, longer];
  const box: Envelope = [-anchorX * width, (anchorY - 1) * height, (1 - anchorX) * width, anchorY * height];
  return rotatedBox(
    growEnvelope(box, (symbol.style.stroke?.width ?? 0) / 2),
    x + dx,
    y + dy,
    Math.cos(angle),
    Math.sin(angle),
  );
}

/** Rotates a box about the origin, moves the origin to (x, y), and returns the envelope of the result. */
export function rotatedBox(box: Readonly<Envelope>, x: number, y: number, cos: number, sin: number): Envelope {
  const u = (box[0] + box[2]) / 2;
  const v = (box[1] + box[3]) / 2;
  const across = Math.abs((box[2] - u) * cos) + Math.abs((box[3] - v) * sin);
  const down = Math.abs((box[2] - u) * sin) + Math.abs((box[3] - v) * cos);
  const centreX = x + u * cos - v * sin;
  const centreY = y + u * sin + v * cos;
  return [centreX - across, centreY - down, centreX + across, centreY + down];
}
