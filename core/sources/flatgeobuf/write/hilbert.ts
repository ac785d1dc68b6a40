// Sorts records along a Hilbert curve, so that features that are close on the map are close in the file.
import type { IndexEntries } from "./index-entries.ts";

const GRID = 1 << 16;

/** Returns the record numbers, sorted by the position of each envelope's centre on the curve. Ties keep their order. */
export function hilbertOrder(entries: IndexEntries): Uint32Array {
  const [minX, minY, maxX, maxY] = entries.extent;
  const scaleX = (GRID - 1) / (maxX - minX);
  const scaleY = (GRID - 1) / (maxY - minY);
  // Each 64-bit key holds a distance and a record number, so the typed array sorts with no slow comparison function.
  const keys = new BigUint64Array(entries.count);
  const halves = new Uint32Array(keys.buffer);
  for (let record = 0; record < entries.count; record++) {
    const x = ((entries.side(record, 0) + entries.side(record, 2)) / 2 - minX) * scaleX;
    const y = ((entries.side(record, 1) + entries.side(record, 3)) / 2 - minY) * scaleY;
    halves[record * 2] = record;
    halves[record * 2 + 1] = distanceAlongCurve(x | 0, y | 0);
  }
  keys.sort();
  return new Uint32Array(entries.count).map((_, place) => halves[place * 2]);
}

/** `x` and `y` are integers below 65,536. */
export function distanceAlongCurve(x: number, y: number): number {
  let distance = 0;
  for (let bit = 15; bit >= 0; bit--) {
    const right = (x >> bit) & 1;
    const up = (y >> bit) & 1;
    distance = (distance << 2) | ((3 * right) ^ up);
    // Rotates the lower quadrants without branching: mirrors the right one, then swaps the axes of both.
    const lower = up - 1;
    const mirror = -right & lower;
    const swap = (x ^ y) & lower;
    x ^= mirror ^ swap;
    y ^= mirror ^ swap;
  }
  return distance >>> 0;
}
