import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../../geometry/envelope.ts";
import { byRank, type LabelRequest } from "../request.ts";
import type { MeasuredLine } from "./measured-line.ts";
import { boxOfGraphic, rotatedBox, type ShapedLabel } from "./shaped-label.ts";

/** One way to place a label on the stage. */
export interface Candidate {
  readonly label: ShapedLabel;
  /** Where the origin of its text goes, and the angle that it is turned by, in radians clockwise. */
  readonly x: number;
  readonly y: number;
  readonly angle: number;
  /** Set if the letters follow a line: the middle of the text lies on the middle of this. */
  readonly curve: MeasuredLine | undefined;
  /** Set if the shield stays on this point. */
  readonly shieldPoint: readonly [number, number] | undefined;
  /** What it covers, closely, and one box around that. */
  readonly boxes: readonly Envelope[];
  readonly box: Envelope;
}

/** One label that a feature asks for, with the places to try for it in order. A long line may have many sites. */
export interface Anchor {
  readonly request: LabelRequest;
  /** Among the sites of one offer, the lesser wins. */
  readonly order: number;
  /** Holds all of its placements. */
  readonly box: Envelope;
  readonly count: number;
  /** Set on the second try of a label in a tile, which counts only if this first one fails. */
  readonly firstChoice?: Anchor | undefined;
  /** Nothing where the label does not fit its feature. */
  candidate(index: number): Candidate | undefined;
}

/** A turned label is covered by boxes about as long as it is high, and no more than this many. */
const MAX_BOXES = 32;

export function fixedAnchor(candidate: Candidate, order: number): Anchor {
  return { request: candidate.label.request, order, box: candidate.box, count: 1, candidate: () => candidate };
}

/** Negative if `a` wins. All first tries come before any second one. */
export function byAnchorRank(a: Anchor, b: Anchor): number {
  return (a.firstChoice ? 1 : 0) - (b.firstChoice ? 1 : 0) || byRank(a.request, b.request) || a.order - b.order;
}

/** A straight label, turned about (x, y), with the origin of its text at (u, v) from there. */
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

/** Boxes that cover a label closely even when it is turned or bent. GeoServer's are those of the letters. */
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
