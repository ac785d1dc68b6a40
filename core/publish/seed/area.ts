// Turns an area to seed, given as a box in degrees and a range of zooms, into blocks of tiles.
import { InputError } from "../../base/errors.ts";
import { WGS84 } from "../../crs/crs.ts";
import { tilesCovering, type TileGrid, type TileRange } from "../../crs/grid.ts";
import { transformEnvelope } from "../../crs/transform.ts";
import { growEnvelope, isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { LoadedMap } from "../../map/load.ts";
import { geographicBounds, tileView } from "../../map/views.ts";
import { tileCount, type Block } from "../blocks.ts";

/** Enough for the whole world down to zoom 13. It bounds one upload to about 1.6 million jobs. */
const MAX_SEED_TILES = 100_000_000;
const MAX_MERCATOR_LATITUDE = 85.0511287798;

export interface SeedArea {
  readonly minzoom?: number | undefined;
  readonly maxzoom: number;
  /** In degrees. If east is less than west, the box crosses the dateline. Default: the bounds of the data. */
  readonly bbox?: readonly number[] | undefined;
  readonly grid?: string | undefined;
}

/** Returns blocks that cover the area without overlapping, lowest zoom first. */
export async function computeSeedBlocks(
  map: LoadedMap,
  { minzoom = 0, maxzoom, bbox, grid: id }: SeedArea,
): Promise<Block[]> {
  // This throws if the map has no such grid.
  tileView(map, { z: 0, x: 0, y: 0, grid: id });
  const grid = map.grids.find((known) => known.id === id) ?? map.grids[0];
  if (maxzoom >= grid.matrices.length) {
    throw new InputError(`the highest zoom of ${grid.id} is ${grid.matrices.length - 1}, not ${maxzoom}`);
  }
  if (bbox && !isInDegrees(bbox)) {
    throw new InputError(`the seed's bbox must be west, south, east and north in degrees, not ${bbox.join(",")}`);
  }
  const bounds = bbox ?? (await geographicBounds(map));
  const boxes = bounds ? await Promise.all(splitAtDateline(bounds).map((box) => toGridCrs(box, grid))) : [];

  const blocks: Block[] = [];
  for (let z = minzoom; z <= maxzoom; z++) {
    const { resolution, tileWidth } = grid.matrices[z];
    // Symbols and labels hang over the edge of the data.
    const overhang = bbox ? 0 : resolution * tileWidth;
    const ranges = boxes.flatMap((box) =>
      isEmptyEnvelope(box) ? [] : (tilesCovering(grid, z, growEnvelope(box, overhang)) ?? []),
    );
    for (const range of mergeIfOverlapping(ranges))
      blocks.push({ z, grid: grid === map.grids[0] ? undefined : id, ...range });
  }

  const total = tileCount(blocks);
  if (total <= MAX_SEED_TILES) return blocks;
  const [asked, limit] = [total, MAX_SEED_TILES].map((count) => count.toLocaleString("en"));
  const reason = `the seed covers ${asked} tiles, over the limit of ${limit}: lower maxzoom or give a smaller bbox`;
  throw new InputError(reason, { file: `${map.name}.map.json`, fault: "limit" });
}

/** A longitude may go past the dateline. */
function isInDegrees([west, south, east, north]: readonly number[]): boolean {
  return Math.max(Math.abs(west), Math.abs(east)) <= 360 && south >= -90 && south <= north && north <= 90;
}

/** Returns the box within -180° to 180°, as two boxes if it crosses the dateline. */
export function splitAtDateline([west, south, east, north]: readonly number[]): Envelope[] {
  const width = east < west ? east - west + 360 : east - west;
  if (width >= 360) return [[-180, south, 180, north]];
  const start = west - 360 * Math.floor((west + 180) / 360);
  const end = start + width;
  const boxes: Envelope[] = [[start, south, Math.min(180, end), north]];
  return end > 180 + 1e-9 ? [...boxes, [-180, south, end - 360, north]] : boxes;
}

export function clampedToMercator([west, south, east, north]: Envelope): Envelope {
  const clamp = (latitude: number): number =>
    Math.max(-MAX_MERCATOR_LATITUDE, Math.min(MAX_MERCATOR_LATITUDE, latitude));
  return [west, clamp(south), east, clamp(north)];
}

function toGridCrs(box: Envelope, { crs }: TileGrid): Promise<Envelope> {
  return transformEnvelope(crs.wellKnown === "web-mercator" ? clampedToMercator(box) : box, WGS84, crs);
}

/** At a low zoom, or in a grid that is not cut at the dateline, the two sides of the dateline may share tiles. */
function mergeIfOverlapping(ranges: readonly TileRange[]): readonly TileRange[] {
  const [a, b] = ranges;
  if (!b || a.minX > b.maxX || b.minX > a.maxX) return ranges;
  const [minX, minY] = [Math.min(a.minX, b.minX), Math.min(a.minY, b.minY)];
  return [{ minX, minY, maxX: Math.max(a.maxX, b.maxX), maxY: Math.max(a.maxY, b.maxY) }];
}
