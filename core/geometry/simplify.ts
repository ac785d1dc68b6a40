/** Spans still to be looked at, as pairs of vertices. */
const pending: number[] = [];

/**
 * Douglas and Peucker's method. Sets `kept` to 1 for the vertices between `first` and `last` that the line needs in
 * order to stay within `tolerance`. Distances in y count `scaleY` times.
 */
export function markDouglasPeucker(
  xy: Float64Array,
  first: number,
  last: number,
  tolerance: number,
  scaleY: number,
  kept: Uint8Array,
): void {
  pending.push(first, last);
  while (pending.length > 0) {
    const to = pending.pop() as number;
    const from = pending.pop() as number;
    const farthest = farthestVertex(xy, from, to, tolerance * tolerance, scaleY);
    if (farthest < 0) continue;
    kept[farthest] = 1;
    pending.push(from, farthest, farthest, to);
  }
}

/** The vertex farthest from the segment, if its squared distance is over `least`, or else -1. */
function farthestVertex(xy: Float64Array, from: number, to: number, threshold: number, scaleY: number): number {
  const startX = xy[from * 2];
  const startY = xy[from * 2 + 1];
  const dx = xy[to * 2] - startX;
  const dy = (xy[to * 2 + 1] - startY) * scaleY;
  const inverse = dx === 0 && dy === 0 ? 0 : 1 / (dx * dx + dy * dy);
  let farthest = -1;
  for (let i = from + 1; i < to; i++) {
    const x = xy[i * 2] - startX;
    const y = (xy[i * 2 + 1] - startY) * scaleY;
    const along = Math.max(0, Math.min(1, (x * dx + y * dy) * inverse));
    const squared = (x - along * dx) ** 2 + (y - along * dy) ** 2;
    if (squared > threshold) {
      threshold = squared;
      farthest = i;
    }
  }
  return farthest;
}
