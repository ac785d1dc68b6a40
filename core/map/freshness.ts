// Checks whether files still have the versions that were recorded for them, and so whether a loaded map is current.
import { mapInChunks } from "../base/chunks.ts";
import { listGraphics } from "../render/symbols/graphics/list.ts";
import { FONT_FOLDER, listFonts } from "../render/text/fonts.ts";
import type { Storage } from "../storage/storage.ts";
import type { LoadedMap } from "./load.ts";
import { manifestKey } from "./overview-manifest.ts";
import { ABSENT } from "./versions.ts";

/** S3 charges as much for one page of a listing as for about this many `HEAD` requests. */
const MIN_KEYS_TO_LIST = 12;
/** A folder may hold any number of other files, so its listing stops where `HEAD` requests would have been cheaper. */
const MAX_LISTED_PER_KEY = 80;
const STATS_AT_ONCE = 128;

/** Whether loading the map again would produce the same map. */
export async function isCurrent(map: LoadedMap): Promise<boolean> {
  if (map.watchers?.every((isUnchanged) => isUnchanged?.())) return true;
  const { storage, derived, dependencies, graphicPrefixes, usesFonts } = map;
  // The watchers start before the check, so that they cannot miss a change that happens during it.
  const watchers = [
    graphicPrefixes.length > 0 ? undefined : storage.watch?.([...dependencies.keys()], usesFonts ? [FONT_FOLDER] : []),
    derived.watch?.([manifestKey(map.name)], []),
  ];
  const [isSame, manifest] = await Promise.all([hasSameFiles(map), derived.stat(manifestKey(map.name))]);
  if (!isSame || (manifest?.version ?? ABSENT) !== map.manifestVersion) return false;
  map.watchers = watchers;
  return true;
}

/** A new font changes a map too, and so does a new graphic that the data might name. Only listings find those. */
async function hasSameFiles({ storage, dependencies, graphicPrefixes, usesFonts }: LoadedMap): Promise<boolean> {
  const graphics = (await Promise.all(graphicPrefixes.map((prefix) => listGraphics(storage, prefix)))).flat();
  if (graphics.some(({ key, version }) => dependencies.get(key) !== version)) return false;
  const listed = new Set(graphics.map(({ key }) => key));
  const unlisted = new Map([...dependencies].filter(([key]) => !listed.has(key)));
  const [isSame, fonts] = await Promise.all([areUnchanged(storage, unlisted), usesFonts ? listFonts(storage) : []]);
  return isSame && fonts.every(({ key }) => dependencies.has(key));
}

export async function areUnchanged(storage: Storage, versions: ReadonlyMap<string, string>): Promise<boolean> {
  const current = await readVersions(storage, versions.keys());
  return [...versions].every(([key, version]) => current.get(key) === version);
}

/** Returns the current version of each file, or `ABSENT`. In a bucket, a folder with many of the files is listed. */
export async function readVersions(storage: Storage, keys: Iterable<string>): Promise<Map<string, string>> {
  const byFolder = new Map<string, Set<string>>();
  for (const key of keys) {
    const folder = key.slice(0, key.lastIndexOf("/") + 1);
    byFolder.set(folder, (byFolder.get(folder) ?? new Set<string>()).add(key));
  }
  const versions = new Map<string, string>();
  const statEach = (unknown: readonly string[]): Promise<unknown> =>
    mapInChunks(unknown, STATS_AT_ONCE, async (key) => versions.set(key, (await storage.stat(key))?.version ?? ABSENT));

  async function listThenStat(folder: string, wanted: ReadonlySet<string>): Promise<void> {
    let listed = 0;
    try {
      for await (const { key, version } of storage.list(folder, { shallow: true })) {
        if (wanted.has(key)) versions.set(key, version);
        if (++listed >= wanted.size * MAX_LISTED_PER_KEY) break;
      }
    } catch {
      // The credentials may allow reading but not listing. Any other fault is thrown by the requests that follow.
    }
    await statEach([...wanted].filter((key) => !versions.has(key)));
  }

  const isWorthListing = (wanted: ReadonlySet<string>): boolean => storage.remote && wanted.size >= MIN_KEYS_TO_LIST;
  await Promise.all([
    statEach([...byFolder.values()].flatMap((wanted) => (isWorthListing(wanted) ? [] : [...wanted]))),
    ...[...byFolder].map(([folder, wanted]) => isWorthListing(wanted) && listThenStat(folder, wanted)),
  ]);
  return versions;
}
