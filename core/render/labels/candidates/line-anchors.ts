// Finds the anchors on a line: one at its middle, or many at regular intervals if the label repeats. With
// `maxDisplacement`, each anchor has further candidates that are shifted along the line.
import { growEnvelope, unionOfEnvelopes } from "../../../geometry/envelope.ts";
import type { LabelSpace } from "../space.ts";
import { candidateOnLine, lengthOfLabel } from "./along-line.ts";
import { fixedAnchor, type Anchor, type Candidate } from "./anchor.ts";
import type { MeasuredLine } from "./measured-line.ts";
import type { ShapedLabel } from "./shaped-label.ts";

/** The least distances between two candidates and between two anchors, in style pixels. */
const MIN_STEP = 8;
const MIN_PERIOD = 4;
/** The most candidates that an anchor has in each direction along its line. */
const MAX_STEPS = { image: 64, tile: 6 };
const MAX_FIT_STEPS = 24;
/** An anchor's `order` is its line's rank times this, plus its order on the line. */
const ANCHORS_PER_LINE = 2 ** 32;

/** Returns the anchors on a line that can affect the view. `rank` is the line's rank among the lines of its feature. */
export function lineAnchors(label: ShapedLabel, line: MeasuredLine, rank: number, space: LabelSpace): Anchor[] {
  const { options } = label.request.labeller;
  const length = lengthOfLabel(label);
  if ((options.followLine || !options.allowOverruns) && line.length < length) return [];
  const { seamless } = space.view;
  const positions = repeatPositions(label, line, space);
  const isOnlyLabel = periodOf(label) === 0 || periodOf(label) >= line.length / 2;
  return positions.flatMap(({ distance, order }) => {
    const number = rank * ANCHORS_PER_LINE + order;
    if (!seamless) return imageAnchor(label, line, distance, number, space);
    const anchor = tileAnchor(label, line, distance, number);
    return (
      anchor ?? (options.followLine && isOnlyLabel ? nearestFitAnchor(label, line, distance, number) : undefined) ?? []
    );
  });
}

/** Returns the distance from the middle of one label to the middle of the next, or 0 if the label does not repeat. */
function periodOf(label: ShapedLabel): number {
  const { labeller, feature } = label.request;
  const { repeat, followLine } = labeller.options;
  const gap = labeller.gap.at(feature);
  if (repeat === 0 && gap < 0) return 0;
  const period = repeat > 0 ? repeat + (followLine ? lengthOfLabel(label) : 0) : gap + lengthOfLabel(label);
  return Math.max(MIN_PERIOD * labeller.ratio, Math.round(period));
}

/**
 * Returns the distances of a line's anchors near the view. They spread outward from the middle of the line, or with an
 * `InitialGap` from its start.
 */
function repeatPositions(
  label: ShapedLabel,
  line: MeasuredLine,
  space: LabelSpace,
): { distance: number; order: number }[] {
  const { labeller, feature } = label.request;
  const period = periodOf(label);
  const initialGap = labeller.initialGap.at(feature);
  if (period === 0 || (initialGap < 0 && period >= line.length / 2)) return [{ distance: line.length / 2, order: 0 }];

  const origin = initialGap < 0 ? line.length / 2 : initialGap + lengthOfLabel(label) / 2;
  const most = Math.floor((line.length - origin) / period);
  // On a ring the first and last labels are neighbours, so the first is dropped if they are less than a period apart.
  const endsTooClose = line.isClosed() && line.length - 2 * most * period < period;
  let next = initialGap >= 0 ? 0 : endsTooClose ? 1 - most : -most;
  const { buffer, candidateSpan } = labeller.limits;
  const positions: { distance: number; order: number }[] = [];
  for (const [from, to] of line.intervalsWithin(
    growEnvelope(space.window, buffer.x + candidateSpan.x, buffer.y + candidateSpan.y),
  )) {
    const last = Math.min(most, Math.floor((to - origin) / period));
    for (next = Math.max(next, Math.ceil((from - origin) / period)); next <= last; next++) {
      positions.push({ distance: origin + next * period, order: next > 0 ? 2 * next - 1 : -2 * next });
    }
  }
  return positions;
}

/** Returns the shift of each candidate along the line: 0, one step forward, one step back, two forward and so on. */
function shiftsOf({ request, block }: ShapedLabel, isInTile: boolean): number[] {
  const { options, ratio } = request.labeller;
  const most = isInTile ? options.maxDisplacementInTile : options.maxDisplacement;
  const step = Math.max(MIN_STEP * ratio, block.size * 0.55, most / MAX_STEPS[isInTile ? "tile" : "image"]);
  const count = Math.floor(most / step + 1e-9);
  return [
    0,
    ...Array.from({ length: 2 * count }, (_, index) => ((index >> 1) + 1) * step * (index % 2 === 0 ? 1 : -1)),
  ];
}

function imageAnchor(
  label: ShapedLabel,
  line: MeasuredLine,
  distance: number,
  order: number,
  { frame }: LabelSpace,
): Anchor {
  const shifts = shiftsOf(label, false);
  const candidateByIndex = (index: number): Candidate | undefined =>
    candidateOnLine(label, line, distance + shifts[index]);
  return { request: label.request, order, box: frame, count: shifts.length, candidate: candidateByIndex };
}

/**
 * A tile builds all the candidates at once, because a tight box around those that fit saves more work than that costs.
 */
function tileAnchor(label: ShapedLabel, line: MeasuredLine, distance: number, order: number): Anchor | undefined {
  const fits = shiftsOf(label, true).flatMap((shift) => candidateOnLine(label, line, distance + shift) ?? []);
  if (fits.length === 0) return undefined;
  const box = fits.map((fit) => fit.box).reduce(unionOfEnvelopes);
  return { request: label.request, order, box, count: fits.length, candidate: (index) => fits[index] };
}

/**
 * Finds the position nearest to the middle that is straight enough for a curved label. In tiles, a line whose only
 * anchor fails would have no label at this zoom at all.
 */
function nearestFitAnchor(label: ShapedLabel, line: MeasuredLine, distance: number, order: number): Anchor | undefined {
  const maxShift = (line.length - lengthOfLabel(label)) / 2;
  const step = Math.max(label.block.size, MIN_STEP * label.request.labeller.ratio, maxShift / MAX_FIT_STEPS);
  for (let shift = step; shift <= maxShift; shift += step) {
    const candidate = candidateOnLine(label, line, distance + shift) ?? candidateOnLine(label, line, distance - shift);
    if (candidate) return fixedAnchor(candidate, order);
  }
  return undefined;
}

/** Returns the anchor for a line that is too short for its label, on the longer line that it was merged into. */
export function overrunningAnchor(
  label: ShapedLabel,
  mergedLine: MeasuredLine,
  middle: number,
  rank: number,
): Anchor | undefined {
  const candidate = candidateOnLine(label, mergedLine, middle);
  return candidate && fixedAnchor(candidate, rank * ANCHORS_PER_LINE);
}
