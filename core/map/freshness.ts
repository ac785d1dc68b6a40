import { mapInChunks } from "../base/chunks.ts";
import type { Storage } from "../storage/storage.ts";
import { ABSENT } from "./versions.ts";

/** S3 charges as much for a page of a listing as for about a dozen looks at one object. */
const WORTH_LISTING = 12;
/** A folder is listed only as far as that is the cheaper way: it may hold any number of other files. */
const LISTED_PER_KEY = 80;
const STATS_AT_ONCE = 32;

/** The version that each file has now. Many in one folder, as icons are, are found by listing it. */
export async function readVersions(storage: Storage, keys: Iterable<string>): Promise<Map<string, string>> {
  const wanted = new Set(keys);
  const countByFolder = new Map<string, number>();
  for (const key of wanted) {
    const folder = key.slice(0, key.lastIndexOf("/") + 1);
    countByFolder.set(folder, (countByFolder.get(folder) ?? 0) + 1);
  }

  const versions = new Map<string, string>();
  for (const [folder, count] of countByFolder) {
    if (count < WORTH_LISTING) continue;
    let listed = 0;
    for await (const { key, version } of storage.list(folder, { shallow: true })) {
      if (wanted.has(key)) versions.set(key, version);
      if (++listed >= count * LISTED_PER_KEY) break;
    }
  }
  const others = [...wanted].filter((key) => !versions.has(key));
  await mapInChunks(others, STATS_AT_ONCE, async (key) =>
    versions.set(key, (await storage.stat(key))?.version ?? ABSENT),
  );
  return versions;
}

export async function areUnchanged(storage: Storage, versions: Readonly<Record<string, string>>): Promise<boolean> {
  const present = await readVersions(storage, Object.keys(versions));
  return [...present].every(([key, version]) => versions[key] === version);
}

export { isCurrent } from "./load.ts";
