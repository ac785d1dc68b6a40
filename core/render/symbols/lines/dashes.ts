import { InputError } from "../../../base/errors.ts";
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import { VisibleSegments } from "./visible-segments.ts";

export interface Dashes {
  /** Dash, gap, dash, gap, … in pixels. */
  readonly lengths: readonly number[];
  readonly period: number;
  /** How far into the pattern a line begins. */
  readonly offset: number;
}

/** A dash of no length is this long, so that its caps have a direction. */
const MIN_DASH_LENGTH = 0.01;
/** A dash right round a ring stays open by this much, since a tile that sees only its two ends could not join them. */
const RING_GAP = 1e-6;
const MAX_DASH_LENGTHS = 256;
/** Of one feature in one image. */
const MAX_REPEATS = 1_000_000;
/** Dashes that come closer than this share of the line's width run together. */
const MIN_PERIOD_RATIO = 1 / 64;

/** Nothing where the line is solid: as in SVG, with no lengths, only zeros, or any that is not a length. */
export function dashesOf(given: readonly number[], offset: number): Dashes | undefined {
  if (given.length > MAX_DASH_LENGTHS) {
    throw new InputError(`a dash array may have ${MAX_DASH_LENGTHS} lengths at most`, { fault: "limit" });
  }
  const lengths = given.length % 2 === 0 ? given : [...given, ...given];
  const period = lengths.reduce((sum, length) => sum + length, 0);
  if (!(period > 0 && period < Infinity) || lengths.some((length) => length < 0)) return undefined;
  return { lengths, period, offset: ((offset % period) + period) % period };
}

/** Whether its dashes cannot be told apart on a line of this width, as those in ground units on a small scale. */
export function isTooFine({ lengths, period }: Dashes, width: number): boolean {
  return period < (lengths.length / 2) * Math.max(1, width * MIN_PERIOD_RATIO);
}

export function checkRepeats(count: number): void {
  if (count <= MAX_REPEATS) return;
  const reason = `one line has over ${MAX_REPEATS} dashes or graphics in one image: space them wider`;
  throw new InputError(reason, { fault: "limit" });
}

/** The share of the line that the dashes cover. */
export function dashedFraction({ lengths, period }: Dashes): number {
  return lengths.reduce((sum, length, index) => (index % 2 === 0 ? sum + length : sum), 0) / period;
}

/** Visits each dash that overlaps the distances `from` to `to`, with its whole extent. */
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

/** Fills `out` with the dashes of `path` that lie in the window. Their phase counts from the start of each run. */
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
