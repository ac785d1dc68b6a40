// Packs a map's cached tiles into a PMTiles archive, zoom by zoom in the order of their tile ids.
import { InputError } from "../../base/errors.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import { drawTile } from "../../map/draw-tile.ts";
import type { LoadedMap } from "../../map/load.ts";
import { geographicBounds } from "../../map/views.ts";
import { parseTileKey, tileKey, tilesPrefix, type CachedTileAddress } from "../../state/keys.ts";
import { VersionConflict, type Storage } from "../../storage/storage.ts";
import type { Block } from "../blocks.ts";
import { clampedToMercator, splitAtDateline } from "../seed/area.ts";
import { idRuns, tileAt, tileId, type IdRun } from "./tile-id.ts";
import { ArchiveWriter } from "./writer.ts";

const CONCURRENT_READS = 64;

export interface ArchiveOptions extends Pick<CachedTileAddress, "format" | "scale"> {
  /** The blocks of Web Mercator tiles to include, coarsest first. They must have been seeded. */
  readonly blocks: readonly Block[];
  readonly bbox: readonly number[] | undefined;
  readonly signal: AbortSignal;
}

/** Resolves to the number of tiles in the archive. An uncached tile gets the map's background, if it has one. */
export async function archiveTiles(
  map: LoadedMap,
  options: ArchiveOptions,
  target: Storage,
  key: string,
): Promise<number> {
  const { blocks, format, signal } = options;
  const zooms = [...new Set(blocks.map(({ z }) => z))];
  const levels: Level[] = [];
  for (const z of zooms) levels.push(await listLevel(map, z, options));
  const writer = new ArchiveWriter(levels.reduce((sum, { ids, runs }) => sum + ids.length * 2 + runs.length, 0));
  try {
    for (const level of levels) await addLevel(writer, map, level, options);
    if (writer.tiles === 0)
      throw new InputError("the map draws nothing there, so the archive would be empty", { file: key });
    const { title = map.name, description, attribution } = map.file;
    const metadata = { name: title, description, attribution, type: map.background ? "baselayer" : "overlay" };
    const bounds = await boundsOf(map, options.bbox);
    const bytes = writer.bytes({ format, minzoom: zooms[0], maxzoom: zooms[zooms.length - 1], bounds, metadata });
    await target.write(key, bytes, { contentType: "application/vnd.pmtiles", signal });
    return writer.tiles;
  } finally {
    writer.close();
  }
}

/** One zoom level. `ids` are its cached tiles and `runs` are all its tiles, both in ascending order. */
interface Level {
  readonly z: number;
  readonly ids: Float64Array;
  readonly runs: readonly IdRun[];
}

async function listLevel(map: LoadedMap, z: number, options: ArchiveOptions): Promise<Level> {
  const blocks = options.blocks.filter((block) => block.z === z);
  const ids: number[] = [];
  for await (const { key } of map.derived.list(`${tilesPrefix(map.name)}${z}/`)) {
    const address = parseTileKey(map.name, key);
    if (address?.format !== options.format || address.scale !== options.scale) continue;
    const { x, y } = address;
    if (blocks.some(({ minX, minY, maxX, maxY }) => x >= minX && x <= maxX && y >= minY && y <= maxY))
      ids.push(tileId(z, x, y));
  }
  const runs = blocks.flatMap((block) => [...idRuns(block)]).sort((a, b) => a.start - b.start);
  return { z, ids: Float64Array.from(ids).sort(), runs };
}

async function addLevel(
  writer: ArchiveWriter,
  map: LoadedMap,
  { z, ids, runs }: Level,
  options: ArchiveOptions,
): Promise<void> {
  const { format, scale, signal } = options;
  const hasBackground =
    format === "jpg" || map.background !== undefined || map.layers.some(({ style }) => style.background);
  const hidden = { ...map, layers: map.layers.map((layer) => ({ ...layer, maxScale: 0 })) };
  const backgroundTile = hasBackground ? await drawTile(hidden, { z, x: 0, y: 0, format, scale }) : undefined;

  async function read(id: number): Promise<Uint8Array> {
    const key = tileKey(map.name, { z, ...tileAt(z, id), format, scale });
    const tile = await map.derived.read(key, { signal });
    if (!tile) throw new VersionConflict(key);
    return tile.bytes;
  }

  let next = 0;
  let tiles: Uint8Array[] = [];
  for (const { start, end } of runs) {
    for (let id = start; id < end; next++) {
      const cached = Math.min(ids[next] ?? end, end);
      if (backgroundTile && cached > id) writer.add(id, cached - id, backgroundTile);
      if (cached === end) break;
      if (next % CONCURRENT_READS === 0)
        tiles = await Promise.all(Array.from(ids.subarray(next, next + CONCURRENT_READS), read));
      writer.add(cached, 1, tiles[next % CONCURRENT_READS]);
      id = cached + 1;
    }
  }
}

/** Bounds that cross the dateline are widened to all longitudes, since the header cannot express them. */
async function boundsOf(map: LoadedMap, bbox: readonly number[] | undefined): Promise<Envelope> {
  const [box, beyond] = splitAtDateline(bbox ?? (await geographicBounds(map)) ?? [-180, -90, 180, 90]);
  return clampedToMercator(beyond ? [-180, box[1], 180, box[3]] : box);
}
