// Builds the status report of each map, which `/maps` and `tilepress status` show.
import { mapInChunks } from "../../base/chunks.ts";
import { InputError } from "../../base/errors.ts";
import type { LoadedMap } from "../../map/load.ts";
import type { MapFile } from "../../map/map-file-schema.ts";
import { readMapFile } from "../../map/map-file.ts";
import { isMapName, listMaps, mapExists } from "../../map/workspace.ts";
import { listRecordedMaps, readRecord } from "../../state/record.ts";
import { releaseWorkspace } from "../../state/release-workspace.ts";
import type { Stores } from "../../state/stores.ts";
import type { Storage } from "../../storage/storage.ts";
import { NoSuchMap } from "../served-map.ts";
import { publishedStatus, type MapStatus, type TileService } from "../tile-service.ts";
import { collectFindings, noticeOf, type Notice } from "./findings.ts";
import { listOutputs, type OutputList } from "./outputs.ts";
import {
  describeSource,
  loadedVersions,
  publishedVersions,
  readSourceVersions,
  referencesOf,
  type SourceStatus,
} from "./sources.ts";

/** The report is public: anyone may read it, and programs rely on its keys. */
export interface MapReport extends OutputList {
  readonly name: string;
  /**
   * `stale`: its files are broken, and the last good ones are in use. `broken`: tiles cannot be drawn, at some zoom
   * at least. `missing`: it has been published, and its map file is gone.
   */
  readonly state: "ok" | "stale" | "broken" | "missing";
  /** The revision of the files that tiles are drawn from. */
  readonly revision: string | null;
  readonly published: NonNullable<MapStatus["published"]> | null;
  readonly sources: readonly SourceStatus[];
  readonly faults: readonly Notice[];
  readonly warnings: readonly Notice[];
}

/** The parts of a report that come from the map's files and its record. */
interface MapContents {
  readonly isMissing: boolean;
  readonly file: MapFile | undefined;
  readonly sources: readonly SourceStatus[];
  readonly published: MapStatus["published"];
}

const MAPS_AT_ONCE = 16;

/** Reports on every map that exists or has a record, in order of name. */
export async function reportMaps(stores: Stores, maps: TileService): Promise<MapReport[]> {
  const listed = await Promise.all([listMaps(stores.workspace), listRecordedMaps(stores.derived)]);
  const names = [...new Set(listed.flat())].filter(isMapName).sort();
  const reports = await mapInChunks(names, MAPS_AT_ONCE, (name) => reportMap(stores, maps, name));
  return reports.filter((report) => report !== undefined);
}

/** Returns undefined if the map neither exists nor has a record. A fault in its files is reported, never thrown. */
export async function reportMap(stores: Stores, maps: TileService, name: string): Promise<MapReport | undefined> {
  const status = await maps.status(name).catch(undefinedIf(NoSuchMap));
  const map = status?.revision === undefined ? undefined : await maps.map(name).catch(undefinedIf(InputError));
  const contents =
    map && status?.state === "ok" ? await readWorkingMap(stores, map, status) : await readBrokenMap(stores, name, map);
  if (!contents) return undefined;
  const [{ checked, publishFaults }, outputs] = await Promise.all([
    status ? collectFindings(map, status) : { checked: [], publishFaults: [] },
    listOutputs(stores.derived, name, contents.file?.outputs ?? []),
  ]);
  const errors = checked.filter(({ severity }) => severity === "error");
  const missing = { file: `${name}.map.json`, message: `the file was not found, nor was ${name}.fgb` };
  const loadFaults = contents.isMissing ? [missing] : status?.error ? [noticeOf(status.error)] : [];
  return {
    name,
    state: contents.isMissing ? "missing" : !status || errors.length > 0 ? "broken" : status.state,
    revision: map?.revision ?? null,
    published: contents.published ?? null,
    sources: contents.sources,
    ...outputs,
    faults: publicNotices([...loadFaults, ...errors, ...publishFaults]),
    warnings: publicNotices(checked.filter(({ severity }) => severity === "warning")),
  };
}

/** A loaded map knows its sources' versions, so the record is read only if another revision is published. */
async function readWorkingMap({ derived }: Stores, map: LoadedMap, { published }: MapStatus): Promise<MapContents> {
  const present = loadedVersions(map);
  const isPublished = published?.revision === map.revision;
  const release = published && !isPublished ? (await readRecord(derived, map.name)).release : undefined;
  const before = isPublished ? present : publishedVersions(release);
  const sources = referencesOf(map.file.layers).map((source) => describeSource(source, present, before));
  return { isMissing: false, file: map.file, sources, published };
}

/** Takes the sources and outputs from the map file if it can be read, and else from the last good map file. */
async function readBrokenMap(
  stores: Stores,
  name: string,
  lastGood: LoadedMap | undefined,
): Promise<MapContents | undefined> {
  const { workspace, derived } = stores;
  const [record, exists] = await Promise.all([readRecord(derived, name), mapExists(workspace, name)]);
  const { release } = record;
  if (!exists && !release && !record.problem) return undefined;
  const readIfValid = (from: Storage): Promise<MapFile | undefined> =>
    readMapFile(from, name).catch(undefinedIf(InputError));
  const file =
    (exists ? await readIfValid(workspace) : undefined) ??
    lastGood?.file ??
    (release && (await readIfValid(releaseWorkspace(workspace, derived, release))));
  const references = referencesOf(file?.layers ?? release?.layers ?? []);
  const present = await readSourceVersions(workspace, references, lastGood);
  const sources = references.map((source) => describeSource(source, present, publishedVersions(release)));
  return { isMissing: !exists, file, sources, published: publishedStatus(record) };
}

/** Removes duplicates, and hides any path outside the workspace and any credentials in a URL. */
function publicNotices(notices: readonly Notice[]): Notice[] {
  const shown = notices.map(({ file, line, message }) => ({
    file,
    line,
    message: message.replace(/".*"(?= is outside the workspace)/s, "a path").replace(/(?<=\w:\/\/)[^\s"]*@/g, "…@"),
  }));
  return [...new Map(shown.map((notice) => [JSON.stringify(notice), notice])).values()];
}

function undefinedIf(kind: new (reason: string) => InputError): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof kind) return undefined;
    throw error;
  };
}
