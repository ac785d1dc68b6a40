// Anchors and candidates. An anchor is a spot on a feature that should get one label. A candidate is one exact position
// for that label, with its collision boxes. The anchor lists its candidates from the most preferred to the least.
import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../../geometry/envelope.ts";
import { byRank, type LabelRequest } from "../request.ts";
import type { MeasuredLine } from "./measured-line.ts";
import { boxOfGraphic, rotatedBox, type ShapedLabel } from "./shaped-label.ts";

/** One possible position of a label, in label space. */
export interface Candidate {
  readonly label: ShapedLabel;
  /** The origin of the text, and its rotation in radians clockwise. */
  readonly x: number;
  readonly y: number;
  readonly angle: number;
  /** The line that the glyphs follow, if the label is curved. The middle of the text lies on the middle of the line. */
  readonly curve: MeasuredLine | undefined;
  /** The point that the shield stays on, if `graphicPlacement` is `independent`. */
  readonly shieldPoint: readonly [number, number] | undefined;
  /** The collision boxes, which cover the label closely, and one box around them all. */
  readonly boxes: readonly Envelope[];
  readonly box: Envelope;
}

/** A spot that should get one label. A long line with `repeat` has many. SLD's `AnchorPoint` is something else. */
export interface Anchor {
  readonly request: LabelRequest;
  /** Ranks the anchors of one request: the lower number wins. */
  readonly order: number;
  /** A box around all the candidates. */
  readonly box: Envelope;
  /** The number of candidates. */
  readonly count: number;
  /** In a tile, the displaced candidates form an anchor of their own, which is used only if this first choice fails. */
  readonly firstChoice?: Anchor | undefined;
  /** Returns a candidate, or undefined if the label does not fit its feature at that position. */
  candidate(index: number): Candidate | undefined;
}

/** A rotated label is covered by roughly square boxes, and by at most this many. */
const MAX_BOXES = 32;

/** Returns an anchor with a single candidate. */
export function fixedAnchor(candidate: Candidate, order: number): Anchor {
  return { request: candidate.label.request, order, box: candidate.box, count: 1, candidate: () => candidate };
}

/** Compares two anchors, to sort the winner first. All first choices come before all displaced anchors. */
export function byAnchorRank(a: Anchor, b: Anchor): number {
  return (a.firstChoice ? 1 : 0) - (b.firstChoice ? 1 : 0) || byRank(a.request, b.request) || a.order - b.order;
}

/**
 * Returns a straight candidate that is rotated about (x, y). Before the rotation, its text's origin is at (x + u, y +
 * v).
 */
export function straightCandidate(
  label: ShapedLabel,
  x: number,
  y: number,
  angle: number,
  u: number,
  v: number,
): Candidate {
  const cos = angle === 0 ? 1 : Math.cos(angle);
  const sin = angle === 0 ? 0 : Math.sin(angle);
  const originX = x + u * cos - v * sin;
  const originY = y + u * sin + v * cos;
  const slices = angle === 0 ? [label.box] : collisionBoxesOf(label);
  const boxes = slices.map((slice) => rotatedBox(slice, originX, originY, cos, sin));
  const { options, alongLine } = label.request.labeller;
  const fixedShield = label.shield && options.independentGraphic && !alongLine ? label.shield : undefined;
  if (fixedShield) boxes.push(boxOfGraphic(fixedShield.graphic, x, y));
  const box = boxes.reduce(unionOfEnvelopes);
  return { label, x: originX, y: originY, angle, curve: undefined, shieldPoint: fixedShield && [x, y], boxes, box };
}

/**
 * Splits a label into small boxes that still cover it closely after it is rotated or curved. With GeoServer
 * compatibility, each glyph has a box.
 */
export function collisionBoxesOf({ request, block, box, shield, haloRadius }: ShapedLabel): Envelope[] {
  if (request.labeller.conventions.measuresLabelsByGlyphs && !shield && block.glyphs.length > 0) {
    return block.glyphs.map(({ glyph, x, y }) =>
      growEnvelope([x + glyph.left, y + glyph.top, x + glyph.right, y + glyph.bottom], haloRadius),
    );
  }
  const [left, top, right, bottom] = box;
  const count = Math.max(1, Math.min(MAX_BOXES, Math.ceil((right - left) / Math.max(4, (bottom - top) * 0.75))));
  const slices: Envelope[] = [];
  for (let i = 0; i < count; i++)
    slices.push([left + ((right - left) * i) / count, top, left + ((right - left) * (i + 1)) / count, bottom]);
  return slices;
}
