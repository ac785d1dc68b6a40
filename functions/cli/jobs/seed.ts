// The work of `tilepress seed`: publishes a map, draws the missing tiles of an area, and can export them as PMTiles.

import { InputError, locateFile, mapNameOf, type CachedTileAddress } from "../../../core/api/base.ts";
import {
  archiveTiles,
  computeSeedBlocks,
  loadRelease,
  tileCount,
  type Block,
  type SeedArea,
} from "../../../core/api/jobs.ts";
import { errorFromProblem, isMissing, readRecord, type Job, type MapRecord } from "../../../core/api/queue.ts";
import { readMapFile, tileView, type LoadedMap } from "../../../core/api/tiles.ts";
import { openStores } from "../../open-stores.ts";
import { counted } from "../terminal.ts";
import type { JobFlags } from "./flags.ts";
import { publishMaps, withJobRun, type JobRun } from "./run.ts";

export interface SeedFlags extends JobFlags, Partial<SeedArea>, Pick<CachedTileAddress, "format" | "scale"> {
  readonly output?: string;
}

export async function seedMap(location: string, flags: SeedFlags): Promise<void> {
  const { storage, key } = locateFile(location);
  const name = mapNameOf(key);
  if (name === undefined) throw new InputError("is not a .map.json or .fgb file", { file: key });
  if (!(await storage.stat(key))) throw new InputError("the file was not found", { file: key, fault: "missing" });
  const area = areaOf((await readMapFile(storage, name)).seed, flags, key);

  const report = await withJobRun(storage.location, flags, async (run) => {
    const map = await publishAndOpen(run, name);
    const blocks = await computeSeedBlocks(map, area);
    const counts = await drawBlocks(run, map, blocks, flags);
    const archive = flags.output === undefined ? {} : await writeArchive(run, map, blocks, area, flags, flags.output);
    return { name, revision: map.revision, ...counts, ...archive };
  });

  if (flags.json) return console.log(JSON.stringify(report, undefined, 2));
  const [kept, empty] = [report.keptTiles, report.emptyTiles].map((count) => count.toLocaleString("en"));
  console.log(`${name}: ${counted(report.drawnTiles, "tile")} drawn, ${kept} there already, ${empty} empty`);
  if (report.archivedTiles !== undefined) console.log(`${flags.output}: ${counted(report.archivedTiles, "tile")}`);
}

function areaOf(seed: SeedArea | undefined, flags: SeedFlags, file: string): SeedArea {
  const { maxzoom = seed?.maxzoom, bbox = seed?.bbox, grid } = flags;
  if (maxzoom === undefined) throw new InputError('there is no "seed" to follow: give --maxzoom', { file });
  const { minzoom = Math.min(maxzoom, seed?.minzoom ?? 0) } = flags;
  if (minzoom > maxzoom) throw new InputError(`--minzoom ${minzoom} is above the highest zoom, ${maxzoom}`);
  return { minzoom, maxzoom, bbox, grid };
}

/**
 * Publishes the map without its own seeding and outputs, and opens the release. Tiles must be seeded from a release, or
 * a later publish could not tell which of them to keep.
 */
async function publishAndOpen(run: JobRun, name: string): Promise<LoadedMap> {
  const isWanted = ({ kind }: Job): boolean => kind !== "plan" && kind !== "outputs";
  const stores = openStores(run.locations);
  const record = (await publishMaps(run, [{ kind: "publish", map: name }], isWanted)).get(name) as MapRecord;
  if (await isMissing(stores, name, record)) {
    const reason = 'the file was not found, though the map was published with one: run "tilepress publish" first';
    throw new InputError(reason, { file: `${name}.map.json`, fault: "missing" });
  }
  const { release } = requireNoFault(record);
  if (!release) throw new InputError(`there is no map "${name}"`, { fault: "missing" });
  return loadRelease(stores, name, release);
}

function requireNoFault(record: MapRecord): MapRecord {
  const fault = record.problem ?? record.failures.tiles?.[0];
  if (fault) throw errorFromProblem(fault);
  return record;
}

async function drawBlocks(
  { queue, progress }: JobRun,
  map: LoadedMap,
  blocks: readonly Block[],
  { format, scale }: SeedFlags,
): Promise<{ drawnTiles: number; keptTiles: number; emptyTiles: number }> {
  // This call throws if the scale is out of range.
  tileView(map, { z: 0, x: 0, y: 0, scale });
  const total = tileCount(blocks);
  const totals = progress.totalsOf(map.name);
  Object.assign(totals, { drawnTiles: 0, plannedTiles: total, finishedTiles: 0 });
  await queue.run(blocks.map((block) => ({ kind: "seed", map: map.name, block, format, scale })));
  const { release } = requireNoFault(await readRecord(map.derived, map.name));
  if (totals.finishedTiles < total || release?.revision !== map.revision) {
    throw new Error(`the files of "${map.name}" changed while it was seeded: run the same command again to go on`);
  }
  const { drawnTiles, emptyTiles } = totals;
  return { drawnTiles, keptTiles: total - drawnTiles - emptyTiles, emptyTiles };
}

async function writeArchive(
  { progress, signal }: JobRun,
  map: LoadedMap,
  blocks: readonly Block[],
  { bbox }: SeedArea,
  { format, scale }: SeedFlags,
  output: string,
): Promise<{ archivedTiles?: number }> {
  const { storage, key } = locateFile(output);
  progress.onProgress(map.name, { step: `writing ${key}` });
  return { archivedTiles: await archiveTiles(map, { blocks, bbox, format, scale, signal }, storage, key) };
}
