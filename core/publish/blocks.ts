// A block is a rectangle of tiles at one zoom. Seeding and the search for stale tiles both work on whole blocks.
import type { TileRange } from "../crs/grid.ts";
import type { LoadedMap } from "../map/load.ts";
import { tileView } from "../map/views.ts";
import { partOfView, type View } from "../render/view.ts";
import type { CachedTileAddress } from "../state/keys.ts";

/** One job draws a block of this many tiles a side. A larger block is split into this many parts each way. */
export const BLOCK_SIDE: number = 8;

export interface Block extends TileRange, Pick<CachedTileAddress, "z" | "grid"> {}

export function tileCount(blocks: readonly TileRange[]): number {
  return blocks.reduce((sum, { minX, minY, maxX, maxY }) => sum + (maxX - minX + 1) * (maxY - minY + 1), 0);
}

/** Returns one view that covers all of a block's tiles, at a pixel ratio of 1. */
export function blockView(map: LoadedMap, { z, grid, minX, minY, maxX, maxY }: Block): View {
  const corner = tileView(map, { z, x: minX, y: minY, grid });
  const whole = partOfView(corner, 0, 0, corner.width * (maxX - minX + 1), corner.height * (maxY - minY + 1));
  return { ...whole, frame: undefined };
}

/** Cuts a block along every `side`th column and row of its grid. */
export function splitBlock(block: Block, side: number): Block[] {
  const parts: Block[] = [];
  for (let x = block.minX - (block.minX % side); x <= block.maxX; x += side) {
    for (let y = block.minY - (block.minY % side); y <= block.maxY; y += side) {
      const [minX, minY] = [Math.max(x, block.minX), Math.max(y, block.minY)];
      const [maxX, maxY] = [Math.min(x + side - 1, block.maxX), Math.min(y + side - 1, block.maxY)];
      parts.push({ ...block, minX, minY, maxX, maxY });
    }
  }
  return parts;
}

/** Returns the aligned block of `side` tiles a side that contains a tile, or undefined if the map has no such tile. */
export function blockAround(map: LoadedMap, { z, x, y, grid }: CachedTileAddress, side: number): Block | undefined {
  const matrix = map.grids.find(({ id }, index) => (grid === undefined ? index === 0 : id === grid))?.matrices[z];
  if (!matrix || x >= matrix.columns || y >= matrix.rows) return undefined;
  const [minX, minY] = [x - (x % side), y - (y % side)];
  const [maxX, maxY] = [Math.min(minX + side, matrix.columns) - 1, Math.min(minY + side, matrix.rows) - 1];
  return { z, grid, minX, minY, maxX, maxY };
}
