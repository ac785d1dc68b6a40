// Cuts a path into dashes. The dash pattern is measured from the start of each whole line or ring, so it is the same in
// every tile, and only the dashes in view are generated.
import { InputError } from "../../../base/errors.ts";
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import { VisibleSegments } from "./visible-segments.ts";

export interface Dashes {
  /** The lengths in pixels: dash, gap, dash, gap and so on. */
  readonly lengths: readonly number[];
  readonly period: number;
  /** How far into the pattern a line begins. */
  readonly offset: number;
}

/** A dash of length 0 is given this length, so that its caps have a direction. */
const MIN_DASH_LENGTH = 0.01;
/**
 * A dash that goes all the way round a ring is left open by this much. A tile that sees only its two ends could not
 * join them, so no tile does.
 */
const RING_GAP = 1e-6;
const MAX_DASH_LENGTHS = 256;
/** The most dashes or graphics that one feature may have in one image. */
const MAX_REPEATS = 1_000_000;
/** Dashes that repeat at less than this fraction of the line's width cannot be told apart. */
const MIN_PERIOD_RATIO = 1 / 64;

/** Returns undefined for a solid line. As in SVG, that is a list that is empty, all zeros, or has an invalid length. */
export function dashesOf(given: readonly number[], offset: number): Dashes | undefined {
  if (given.length > MAX_DASH_LENGTHS) {
    throw new InputError(`a dash array may have ${MAX_DASH_LENGTHS} lengths at most`, { fault: "limit" });
  }
  const lengths = given.length % 2 === 0 ? given : [...given, ...given];
  const period = lengths.reduce((sum, length) => sum + length, 0);
  if (!(period > 0 && period < Infinity) || lengths.some((length) => length < 0)) return undefined;
  return { lengths, period, offset: ((offset % period) + period) % period };
}

/** Whether the dashes are too close to tell apart, as happens to dashes in ground units on a zoomed-out map. */
export function isTooFine({ lengths, period }: Dashes, width: number): boolean {
  return period < (lengths.length / 2) * Math.max(1, width * MIN_PERIOD_RATIO);
}

export function checkRepeats(count: number): void {
  if (count <= MAX_REPEATS) return;
  const reason = `one line has over ${MAX_REPEATS} dashes or graphics in one image: space them wider`;
  throw new InputError(reason, { fault: "limit" });
}

/** Returns the fraction of the line that the dashes cover. */
export function dashedFraction({ lengths, period }: Dashes): number {
  return lengths.reduce((sum, length, index) => (index % 2 === 0 ? sum + length : sum), 0) / period;
}

/** Visits each dash that overlaps the distances `from` to `to`. The dashes are not clipped to that range. */
export function forEachDash(
  { lengths, period, offset }: Dashes,
  from: number,
  to: number,
  visit: (start: number, end: number) => void,
): void {
  const first = Math.floor((from + offset) / period);
  const count = Math.floor((to + offset) / period) - first;
  for (let repeat = 0; repeat <= count; repeat++) {
    let start = (first + repeat) * period - offset;
    for (let i = 0; i < lengths.length && start < to; i += 2) {
      const end = start + Math.max(lengths[i], MIN_DASH_LENGTH);
      if (end > from) visit(start, end);
      start += lengths[i] + lengths[i + 1];
    }
  }
}

/** Fills `out` with the dashes of `path` that lie in the window. */
export function cutDashes(path: Path, dashes: Dashes, window: Readonly<Envelope>, out: Path): Path {
  const segment = new VisibleSegments(path, window);
  const addDash = (start: number, end: number): void => {
    if (!(segment.continues && start < segment.from)) {
      const from = Math.max(start, segment.from);
      out.endRun();
      checkRepeats(out.runs);
      out.add(segment.xAt(from), segment.yAt(from));
    }
    const to = Math.min(end, segment.to);
    const first = out.start(out.runs) * 2;
    const closes = Math.abs(segment.xAt(to) - out.xy[first]) + Math.abs(segment.yAt(to) - out.xy[first + 1]) < RING_GAP;
    const last = closes ? to - RING_GAP * 2 : to;
    out.add(segment.xAt(last), segment.yAt(last));
  };
  out.clear();
  while (segment.next()) forEachDash(dashes, segment.from, segment.to, addDash);
  out.endRun();
  return out;
}
