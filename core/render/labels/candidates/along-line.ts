// Builds the candidate at one position on a line: horizontal, aligned with the line, or curved to follow it
// (`followLine`).
import { unionOfEnvelopes } from "../../../geometry/envelope.ts";
import { collisionBoxesOf, straightCandidate, type Candidate } from "./anchor.ts";
import { rotationOf, styledCandidate } from "./at-point.ts";
import { MeasuredLine } from "./measured-line.ts";
import { rotatedBox, type ShapedLabel } from "./shaped-label.ts";

/** Text within 1° of vertical reads upward, whichever way its line runs. */
const VERTICAL_COSINE = Math.sin(Math.PI / 180);
/** A chord within 5° of vertical is too steep to tell which way a curved label reads. */
const STEEP_COSINE = Math.sin(Math.PI / 36);
/** A label is drawn straight if its line deviates from the chord by less than this many ems. */
const MAX_STRAIGHT_DEVIATION = 0.12;
/** The ends of a curved label must be at least this fraction of its length apart. */
const MIN_CHORD_FRACTION = 0.5;

export function lengthOfLabel({ box }: ShapedLabel): number {
  return box[2] - box[0];
}

/** Returns the candidate that is centred `distance` along a line, or undefined if the label does not fit there. */
export function candidateOnLine(label: ShapedLabel, line: MeasuredLine, distance: number): Candidate | undefined {
  const { labeller } = label.request;
  const { followLine, allowOverruns } = labeller.options;
  const half = followLine || !allowOverruns ? lengthOfLabel(label) / 2 : 0;
  if (distance < half || distance > line.length - half) return undefined;
  if (labeller.alongLine && labeller.isAligned)
    return followLine ? curvedCandidate(label, line, distance) : alignedCandidate(label, line, distance);

  line.moveTo(distance);
  if (labeller.alongLine) return centredCandidate(label, line.x, line.y, 0, labeller.offset.at(label.request.feature));
  return styledCandidate(label, line.x, line.y, rotationOf(label));
}

/**
 * Returns the rotation and translation that move a glyph from the straight text onto a curve. `pivot` is the x in the
 * text about which the glyph rotates.
 */
export function poseOnCurve(
  { request, block }: ShapedLabel,
  curve: MeasuredLine,
  pivot: number,
): { x: number; y: number; cos: number; sin: number } {
  const { conventions, options } = request.labeller;
  const setBack = conventions.shiftsCurvedLabels ? block.size * 0.3 + options.charSpacing * 1.5 : 0;
  const distance = curve.length / 2 + pivot - block.width / 2 - setBack;
  const angle = curve.angleAt(distance, block.size * 0.4);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  curve.moveTo(distance);
  return { x: curve.x - pivot * cos + block.middle * sin, y: curve.y - pivot * sin - block.middle * cos, cos, sin };
}

/** Returns a straight candidate that is centred on (x, y) and raised by `offset`, perpendicular to the text. */
function centredCandidate(label: ShapedLabel, x: number, y: number, angle: number, offset: number): Candidate {
  return straightCandidate(label, x, y, angle, -label.block.width / 2, -label.block.middle - offset);
}

function alignedCandidate(label: ShapedLabel, line: MeasuredLine, distance: number): Candidate {
  const ahead = line.angleAt(distance, Math.min(distance, line.length - distance, lengthOfLabel(label) / 4) + 0.01);
  const isBackward = readsBackward(label, Math.cos(ahead), Math.sin(ahead));
  line.moveTo(distance);
  return centredCandidate(
    label,
    line.x,
    line.y,
    isBackward ? ahead - Math.PI * (Math.sign(ahead) || 1) : ahead,
    offsetOf(label, line, isBackward),
  );
}

/** Whether text in this direction would be upside down, and so must run against its line. */
function readsBackward({ request }: ShapedLabel, cos: number, sin: number): boolean {
  return request.labeller.options.forceLeftToRight && (Math.abs(cos) < VERTICAL_COSINE ? sin > 0 : cos < 0);
}

/** Returns the offset above the text. On a ring, a positive `PerpendicularOffset` means outside the polygon. */
function offsetOf({ request }: ShapedLabel, { outside }: MeasuredLine, isBackward: boolean): number {
  const offset = request.labeller.offset.at(request.feature);
  return outside === 0 ? offset : offset * outside * (isBackward ? -1 : 1);
}

/** Returns undefined if the line bends too much under the label. */
function curvedCandidate(label: ShapedLabel, line: MeasuredLine, distance: number): Candidate | undefined {
  const length = lengthOfLabel(label);
  const points = samplePoints(line, distance, length, Math.max(8 * label.request.labeller.ratio, label.block.size));
  const last = points.length - 2;
  const [dx, dy] = [points[last] - points[0], points[last + 1] - points[1]];
  const chord = Math.hypot(dx, dy);
  if (!(chord > length * MIN_CHORD_FRACTION) || sharpestTurn(points) > label.request.labeller.options.maxAngleDelta)
    return undefined;

  // If one end is nearly above the other, the direction at the middle decides which way the text reads.
  const heading = Math.abs(dx) < STEEP_COSINE * chord ? line.angleAt(distance, 1) : Math.atan2(dy, dx);
  const isBackward = readsBackward(label, Math.cos(heading), Math.sin(heading));
  const offset = offsetOf(label, line, isBackward);
  const angle = isBackward ? Math.atan2(-dy, -dx) : Math.atan2(dy, dx);
  let deviation = 0;
  for (let i = 2; i < last; i += 2)
    deviation = Math.max(deviation, Math.abs((points[i] - points[0]) * dy - (points[i + 1] - points[1]) * dx) / chord);
  if (deviation < MAX_STRAIGHT_DEVIATION * label.block.size)
    return centredCandidate(label, points[0] + dx / 2, points[1] + dy / 2, angle, offset);

  const curve = new MeasuredLine(offsetPoints(points, isBackward, offset));
  const boxes = collisionBoxesOf(label).map((slice) => {
    const { x, y, cos, sin } = poseOnCurve(label, curve, (slice[0] + slice[2]) / 2);
    return rotatedBox(slice, x, y, cos, sin);
  });
  // A shield cannot bend, so it is placed at the middle of the curve.
  curve.moveTo(curve.length / 2);
  const middle = centredCandidate(label, curve.x, curve.y, angle, 0);
  if (label.shield) boxes.push(...middle.boxes);
  return { ...middle, curve, boxes, box: boxes.reduce(unionOfEnvelopes) };
}

/** Samples a line at even steps, which smooths away bends that are smaller than a letter. */
function samplePoints(line: MeasuredLine, middle: number, length: number, step: number): number[] {
  const count = Math.min(256, Math.max(2, Math.round(length / step)));
  const points: number[] = [];
  for (let i = 0; i <= count; i++) {
    line.moveTo(middle + (i / count - 0.5) * length);
    points.push(line.x, line.y);
  }
  return points;
}

function sharpestTurn(xy: readonly number[]): number {
  let sharpest = 0;
  for (let i = 4; i < xy.length; i += 2) {
    const x0 = xy[i - 2] - xy[i - 4];
    const y0 = xy[i - 1] - xy[i - 3];
    const x1 = xy[i] - xy[i - 2];
    const y1 = xy[i + 1] - xy[i - 1];
    sharpest = Math.max(sharpest, Math.abs(Math.atan2(x0 * y1 - y0 * x1, x0 * x1 + y0 * y1)));
  }
  return sharpest;
}

/** Returns the points in reading order, moved by `offset` to the left of the reading direction. */
function offsetPoints(xy: readonly number[], isBackward: boolean, offset: number): Float64Array {
  const moved = new Float64Array(xy.length);
  for (let i = 0; i < xy.length; i += 2) {
    const before = Math.max(0, i - 2);
    const after = Math.min(xy.length - 2, i + 2);
    const dx = xy[after] - xy[before];
    const dy = xy[after + 1] - xy[before + 1];
    const scale = offset && (isBackward ? -offset : offset) / (Math.hypot(dx, dy) || 1);
    const to = isBackward ? xy.length - 2 - i : i;
    moved[to] = xy[i] + dy * scale;
    moved[to + 1] = xy[i + 1] - dx * scale;
  }
  return moved;
}
