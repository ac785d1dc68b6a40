// Douglas-Peucker line simplification, without recursion.

/** The stack of spans that remain to be examined, as pairs of vertex indices. */
const pending: number[] = [];

/**
 * Sets `kept` to 1 for each vertex between `first` and `last` that the line needs to stay within `tolerance`. Distances
 * in y are multiplied by `scaleY`.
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

/** Returns the vertex that is farthest from the segment, or -1 if no squared distance exceeds `threshold`. */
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
