// Converts between tile coordinates and PMTiles ids, which count the tiles zoom by zoom, and within a zoom along a
// Hilbert curve. Up to zoom 26 the ids are exact in a double.
import type { Block } from "../blocks.ts";

function firstId(z: number): number {
  return (4 ** z - 1) / 3;
}

export function tileId(z: number, column: number, row: number): number {
  let [x, y, distance] = [column, row, 0];
  for (let half = 2 ** (z - 1); half >= 1; half /= 2) {
    const [isEast, isSouth] = [x >= half, y >= half];
    distance += half * half * (isEast ? (isSouth ? 2 : 3) : Number(isSouth));
    [x, y] = [x % half, y % half];
    if (!isSouth) [x, y] = isEast ? [half - 1 - y, half - 1 - x] : [y, x];
  }
  return firstId(z) + distance;
}

export function tileAt(z: number, id: number): { x: number; y: number } {
  let [x, y, distance] = [0, 0, id - firstId(z)];
  for (let half = 1; half < 2 ** z; half *= 2) {
    const quarter = distance % 4;
    if (quarter === 0) [x, y] = [y, x];
    else if (quarter === 3) [x, y] = [2 * half - 1 - y, half - 1 - x];
    else [x, y] = [x + (quarter - 1) * half, y + half];
    distance = (distance - quarter) / 4;
  }
  return { x, y };
}

/** Consecutive ids, from `start` up to but not including `end`. */
export interface IdRun {
  readonly start: number;
  readonly end: number;
}

/** Yields a block's tiles as runs of ids, unsorted. Each aligned square of the quadtree is one run on the curve. */
export function* idRuns(block: Block, level: number = 0, x: number = 0, y: number = 0): Generator<IdRun> {
  const side = 2 ** (block.z - level);
  const [minX, minY, maxX, maxY] = [x * side, y * side, (x + 1) * side - 1, (y + 1) * side - 1];
  if (maxX < block.minX || minX > block.maxX || maxY < block.minY || minY > block.maxY) return;
  if (minX >= block.minX && maxX <= block.maxX && minY >= block.minY && maxY <= block.maxY) {
    const start = firstId(block.z) + (tileId(level, x, y) - firstId(level)) * side * side;
    yield { start, end: start + side * side };
    return;
  }
  for (const quarter of [0, 1, 2, 3]) yield* idRuns(block, level + 1, x * 2 + (quarter & 1), y * 2 + (quarter >> 1));
}
