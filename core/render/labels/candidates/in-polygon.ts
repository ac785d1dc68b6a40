// Candidates for a label inside a polygon. The first is at the polygon's centre. As the options allow, rotated ones
// follow, then smaller ones, then displaced ones. A candidate counts only if enough of it is inside (`goodnessOfFit`).
import { growEnvelope, unionOfEnvelopes } from "../../../geometry/envelope.ts";
import type { Anchor, Candidate } from "./anchor.ts";
import { candidateAt, displacementDistances, rotationOf, styledCandidate } from "./at-point.ts";
import { MIN_FEATURE_SIZE } from "./label-geometry.ts";
import type { MeasuredPolygon } from "./measured-polygon.ts";
import { shapeLabel, type ShapedLabel } from "./shaped-label.ts";

/** The number of points on each line of text that are tested for `goodnessOfFit`. */
const FIT_SAMPLES = 10;
const MAX_SHRINKS = 16;
const ALL_DIRECTIONS = [0, 1, 2, 3, 4, 5, 6, 7];

/** Returns undefined if the polygon is too small for any label. */
export function polygonAnchor(
  label: ShapedLabel,
  polygon: MeasuredPolygon,
  order: number,
  isInTile: boolean,
): Anchor | undefined {
  const { options } = label.request.labeller;
  const { maxDisplacement, goodnessOfFit } = options;
  const [left, top, right, bottom] = polygon.box;
  if (goodnessOfFit > 0 && right - left < MIN_FEATURE_SIZE && bottom - top < MIN_FEATURE_SIZE) return undefined;

  const [x, y] = polygon.centre();
  const angles = anglesOf(label, polygon);
  const centred = shrunkLabels(label, isInTile).flatMap((sized) =>
    angles.map((angle) =>
      maxDisplacement > 0 ? candidateAt(sized, x, y, angle, 0.5, 0.5, 0, 0) : styledCandidate(sized, x, y, angle),
    ),
  );
  const directions = options.directions.length > 0 ? options.directions : ALL_DIRECTIONS;
  // A tile tries only a few distances, so they are scaled to the polygon. Longer ones would land outside it.
  const farthest = isInTile
    ? Math.min(options.maxDisplacementInTile, Math.max(right - left, bottom - top) / 3)
    : maxDisplacement;
  const radii = displacementDistances(label, 0, farthest, isInTile).slice(1);
  const moved = (index: number): Candidate | undefined => {
    const move = Math.floor(index / angles.length);
    const radius = radii[Math.floor(move / directions.length)];
    const direction = (directions[move % directions.length] * Math.PI) / 4;
    const [toX, toY] = [x + radius * Math.cos(direction), y - radius * Math.sin(direction)];
    return polygon.contains(toX, toY)
      ? candidateAt(label, toX, toY, angles[index % angles.length], 0.5, 0.5, 0, 0)
      : undefined;
  };
  const candidateByIndex = (index: number): Candidate | undefined => {
    const candidate = index < centred.length ? centred[index] : moved(index - centred.length);
    return candidate && (goodnessOfFit <= 0 || fitOf(candidate, polygon) >= goodnessOfFit) ? candidate : undefined;
  };
  const box = growEnvelope(centred.map((candidate) => candidate.box).reduce(unionOfEnvelopes), farthest);
  return {
    request: label.request,
    order,
    box,
    count: centred.length + radii.length * directions.length * angles.length,
    candidate: candidateByIndex,
  };
}

function anglesOf(label: ShapedLabel, polygon: MeasuredPolygon): number[] {
  const { polygonAlign } = label.request.labeller.options;
  const [left, top, right, bottom] = polygon.box;
  const styled = rotationOf(label);
  if (polygonAlign === "mbr") return [styled, polygon.axis()];
  return polygonAlign === "ortho" && bottom - top > right - left ? [styled, -Math.PI / 2] : [styled];
}

/** Returns the label at its own font size, then at smaller sizes down to `fontShrinkSizeMin`. */
function shrunkLabels(label: ShapedLabel, isInTile: boolean): ShapedLabel[] {
  const { options, ratio } = label.request.labeller;
  const { fontShrinkSizeMin: minSize } = options;
  const step = Math.max(ratio, (label.typesetter.size - minSize) / MAX_SHRINKS);
  const sizes = [label];
  for (let { typesetter } = label; minSize > 0 && typesetter.size - step >= minSize;) {
    typesetter = typesetter.shrunk(step);
    const smaller = shapeLabel(label.request, isInTile, typesetter);
    if (smaller) sizes.push(smaller);
  }
  return sizes;
}

/** Estimates the fraction of a candidate that lies in the polygon. */
function fitOf({ label, x, y, angle }: Candidate, polygon: MeasuredPolygon): number {
  const [left, top, right, bottom] = label.box;
  const { lineCount } = label.block;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  let inside = 0;
  for (let line = 1; line <= lineCount; line++) {
    const v = top + ((bottom - top) * line) / (lineCount + 1);
    for (let sample = 1; sample <= FIT_SAMPLES; sample++) {
      const u = left + ((right - left) * sample) / (FIT_SAMPLES + 1);
      if (polygon.contains(x + u * cos - v * sin, y + u * sin + v * cos)) inside++;
    }
  }
  return inside / (FIT_SAMPLES * lineCount);
}
