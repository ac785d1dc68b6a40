// Picks the tile that the checks request, and builds its path.

import { randomInt } from "node:crypto";

/** West, south, east and north, in degrees. */
export type Bounds = readonly [number, number, number, number];

export interface Tile {
  readonly z: number;
  readonly x: number;
  readonly y: number;
}

/**
 * Returns a Web Mercator tile that touches the bounds. If east is less than west, the bounds cross the antimeridian.
 */
export function randomTile([west, south, east, north]: Bounds, z: number): Tile {
  const side = 2 ** z;
  const column = (longitude: number): number => Math.floor(((longitude + 180) / 360) * side);
  const row = (latitude: number): number => {
    const northing = Math.asinh(Math.tan((latitude * Math.PI) / 180));
    return Math.min(Math.max(Math.floor(((1 - northing / Math.PI) / 2) * side), 0), side - 1);
  };
  const lastColumn = east < west ? column(east) + side : Math.min(column(east), side - 1);
  const between = (one: number, other: number): number => randomInt(Math.min(one, other), Math.max(one, other) + 1);
  return { z, x: between(column(west), lastColumn) % side, y: between(row(north), row(south)) };
}

/** `suffix` goes before the extension, as `@2x` does. */
export function tilePath(map: string, { z, x, y }: Tile, suffix: string = ""): string {
  return `/tiles/${encodeURIComponent(map)}/${z}/${x}/${y}${suffix}.png`;
}
