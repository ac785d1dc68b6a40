import type { Path } from "../../../geometry/path.ts";

/** A loop that is longer than this many offsets is taken to be the line's own. */
const MAX_LOOP_LENGTH = 24;
const MAX_LOOP_SEGMENTS = 192;

/**
 * Appends an offset line to `out`, without the loops that it makes inside tight bends.
 * Each such loop holds one of the `setbacks`, which are ascending indexes of vertices.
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
    let share = 1;
    for (let other = end + 1, along = 0; other <= last && along < offset * MAX_LOOP_LENGTH; other++) {
      along += Math.sqrt((xy[other * 2] - xy[other * 2 - 2]) ** 2 + (xy[other * 2 + 1] - xy[other * 2 - 1]) ** 2);
      // The two ends of a ring meet, and are no loop.
      if (other < reversal || (end === 1 && other === length - 2 && isRing(raw))) continue;
      const crossing = crossingOf(x, y, xy, end, other);
      if (!(crossing < share)) continue;
      share = crossing;
      resume = other + 1;
    }
    x = share === 1 ? xy[end * 2] : x + (xy[end * 2] - x) * share;
    y = share === 1 ? xy[end * 2 + 1] : y + (xy[end * 2 + 1] - y) * share;
    out.add(x, y, cuts[end]);
    end = resume;
  }
}

function isRing({ xy, length }: Path): boolean {
  return xy[0] === xy[length * 2 - 2] && xy[1] === xy[length * 2 - 1];
}

/** How far from (x, y) to vertex `end` the segment that starts at vertex `other` crosses. NaN if it does not. */
function crossingOf(x: number, y: number, xy: Float64Array, end: number, other: number): number {
  const dx = xy[end * 2] - x;
  const dy = xy[end * 2 + 1] - y;
  const otherX = xy[other * 2 + 2] - xy[other * 2];
  const otherY = xy[other * 2 + 3] - xy[other * 2 + 1];
  const apartX = xy[other * 2] - x;
  const apartY = xy[other * 2 + 1] - y;
  const cross = dx * otherY - dy * otherX;
  const share = (apartX * otherY - apartY * otherX) / cross;
  const otherShare = (apartX * dy - apartY * dx) / cross;
  return Math.abs(cross) > 1e-6 && share > 1e-6 && otherShare > 1e-6 && otherShare < 1 - 1e-6 ? share : NaN;
}
