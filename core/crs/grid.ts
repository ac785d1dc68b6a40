// Tile grids (OGC tile matrix sets): the two built-in grids, and conversions between tiles and boxes.
import type { Envelope } from "../geometry/envelope.ts";
import { CRS84, HALF_WORLD, WEB_MERCATOR, type Crs } from "./crs.ts";
import { ogcScale } from "./scale.ts";

/** One zoom level. Columns count east and rows south, from the top left corner. */
export interface TileMatrix {
  readonly id: string;
  /** Map units per pixel. */
  readonly resolution: number;
  readonly scaleDenominator: number;
  readonly originX: number;
  readonly originY: number;
  readonly tileWidth: number;
  readonly tileHeight: number;
  readonly columns: number;
  readonly rows: number;
}

/** An OGC tile matrix set. A tile's `z` is the position of its matrix, coarsest first. */
export interface TileGrid {
  readonly id: string;
  readonly crs: Crs;
  readonly matrices: readonly TileMatrix[];
}

/** A range of columns and rows. Both ends are included. */
export interface TileRange {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
}

const TILE_SIZE = 256;

export const WEB_MERCATOR_QUAD: TileGrid = quadGrid("WebMercatorQuad", WEB_MERCATOR, HALF_WORLD, HALF_WORLD, 24);
export const WORLD_CRS84_QUAD: TileGrid = quadGrid("WorldCRS84Quad", CRS84, 180, 90, 23);
export const BUILT_IN_GRIDS: readonly TileGrid[] = [WEB_MERCATOR_QUAD, WORLD_CRS84_QUAD];

function quadGrid(id: string, crs: Crs, halfWidth: number, halfHeight: number, maxZoom: number): TileGrid {
  const matrices = Array.from({ length: maxZoom + 1 }, (_, z): TileMatrix => {
    const rows = 2 ** z;
    const resolution = (2 * halfHeight) / TILE_SIZE / rows;
    return {
      id: String(z),
      resolution,
      scaleDenominator: ogcScale(crs, resolution),
      originX: -halfWidth,
      originY: halfHeight,
      tileWidth: TILE_SIZE,
      tileHeight: TILE_SIZE,
      columns: (rows * halfWidth) / halfHeight,
      rows,
    };
  });
  return { id, crs, matrices };
}

export function hasTile(grid: TileGrid, z: number, x: number, y: number): boolean {
  const matrix: TileMatrix | undefined = grid.matrices[z];
  if (!matrix || !Number.isInteger(x) || !Number.isInteger(y)) return false;
  return x >= 0 && y >= 0 && x < matrix.columns && y < matrix.rows;
}

export function tileEnvelope(grid: TileGrid, z: number, x: number, y: number): Envelope {
  const { originX, originY, resolution, tileWidth, tileHeight } = grid.matrices[z];
  const width = tileWidth * resolution;
  const height = tileHeight * resolution;
  return [originX + x * width, originY - (y + 1) * height, originX + (x + 1) * width, originY - y * height];
}

/**
 * Returns the tiles that a box in the grid's CRS overlaps, or undefined if it is outside the grid. A tile that the box
 * only touches is left out.
 */
export function tilesCovering(grid: TileGrid, z: number, envelope: Readonly<Envelope>): TileRange | undefined {
  const { originX, originY, resolution, tileWidth, tileHeight, columns, rows } = grid.matrices[z];
  const width = tileWidth * resolution;
  const height = tileHeight * resolution;
  const across = span((envelope[0] - originX) / width, (envelope[2] - originX) / width, columns);
  const down = span((originY - envelope[3]) / height, (originY - envelope[1]) / height, rows);
  return across && down && { minX: across[0], minY: down[0], maxX: across[1], maxY: down[1] };
}

function span(from: number, to: number, count: number): [number, number] | undefined {
  const rounding = 1e-7;
  if (!(from <= to && to >= -rounding && from <= count + rounding)) return undefined;
  const first = Math.min(count - 1, Math.max(0, Math.floor(from + rounding)));
  return [first, Math.min(count - 1, Math.max(first, Math.ceil(to - rounding) - 1))];
}
