// Removes the loops that an offset curve makes inside tight bends. Ahead of each place where the curve doubles back, it
// looks for a later segment that crosses the current one, and skips to that crossing.
import type { Path } from "../../../geometry/path.ts";

/** A loop longer than this many times the offset is taken to be part of the original line, and is kept. */
const MAX_LOOP_LENGTH = 24;
const MAX_LOOP_SEGMENTS = 192;

/**
 * Appends `raw` to `out` without its loops. `reversals` are the ascending indexes of the vertices at which it doubles
 * back. Each loop contains one of them.
 */
export function removeLoops(raw: Path, reversals: readonly number[], offset: number, out: Path): void {
  const { xy, cuts, length } = raw;
  let x = xy[0];
  let y = xy[1];
  out.add(x, y);
  for (let end = 1, next = 0; end < length;) {
    while (next < reversals.length && reversals[next] <= end) next++;
    const reversal = next < reversals.length ? reversals[next] : Infinity;
    const last = reversal - end < MAX_LOOP_SEGMENTS ? Math.min(length - 2, end + MAX_LOOP_SEGMENTS) : 0;
    let resume = end + 1;
    let fraction = 1;
    for (let other = end + 1, along = 0; other <= last && along < offset * MAX_LOOP_LENGTH; other++) {
      along += Math.sqrt((xy[other * 2] - xy[other * 2 - 2]) ** 2 + (xy[other * 2 + 1] - xy[other * 2 - 1]) ** 2);
      // The two ends of a ring meet, which is not a loop.
      if (other < reversal || (end === 1 && other === length - 2 && isRing(raw))) continue;
      const crossing = crossingOf(x, y, xy, end, other);
      if (!(crossing < fraction)) continue;
      fraction = crossing;
      resume = other + 1;
    }
    x = fraction === 1 ? xy[end * 2] : x + (xy[end * 2] - x) * fraction;
    y = fraction === 1 ? xy[end * 2 + 1] : y + (xy[end * 2 + 1] - y) * fraction;
    out.add(x, y, cuts[end]);
    end = resume;
  }
}

function isRing({ xy, length }: Path): boolean {
  return xy[0] === xy[length * 2 - 2] && xy[1] === xy[length * 2 - 1];
}

/**
 * Returns the fraction of the way from (x, y) to the vertex `end` at which the segment that starts at the vertex
 * `other` crosses, or NaN if it does not cross.
 */
function crossingOf(x: number, y: number, xy: Float64Array, end: number, other: number): number {
  const dx = xy[end * 2] - x;
  const dy = xy[end * 2 + 1] - y;
  const otherX = xy[other * 2 + 2] - xy[other * 2];
  const otherY = xy[other * 2 + 3] - xy[other * 2 + 1];
  const toOtherX = xy[other * 2] - x;
  const toOtherY = xy[other * 2 + 1] - y;
  const cross = dx * otherY - dy * otherX;
  const fraction = (toOtherX * otherY - toOtherY * otherX) / cross;
  const otherFraction = (toOtherX * dy - toOtherY * dx) / cross;
  return Math.abs(cross) > 1e-6 && fraction > 1e-6 && otherFraction > 1e-6 && otherFraction < 1 - 1e-6 ? fraction : NaN;
}
