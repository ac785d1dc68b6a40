// Copies all of a map's files except its sources, so that the map can still be drawn after a broken upload.
import { mapInChunks } from "../../base/chunks.ts";
import { hashJson } from "../../base/hash-json.ts";
import { sourceReference } from "../../map/load-layer.ts";
import type { LoadedMap } from "../../map/load.ts";
import { ABSENT } from "../../map/versions.ts";
import { sourceKeys } from "../../sources/open.ts";
import { releaseFileKey } from "../../state/keys.ts";
import type { Release } from "../../state/release.ts";
import { VersionConflict } from "../../storage/storage.ts";

const COPIES_AT_ONCE = 8;

export async function copyFiles(map: LoadedMap): Promise<Release["copies"]> {
  const sources = new Set(map.file.layers.flatMap((entry) => sourceKeys(sourceReference(entry))));
  const files = [...map.dependencies].filter(([key]) => !sources.has(key));
  const copies = await mapInChunks(files, COPIES_AT_ONCE, ([key, version]) => copyFile(map, key, version));
  return Object.fromEntries(files.map(([key], index) => [key, copies[index]]));
}

async function copyFile({ name, storage, derived }: LoadedMap, key: string, version: string): Promise<string | null> {
  if (version === ABSENT) return null;
  const copy = releaseFileKey(name, "copy", hashJson([key, version]));
  if (await derived.stat(copy)) return copy;
  const original = await storage.read(key, { version });
  if (!original) throw new VersionConflict(key);
  await derived.write(copy, original.bytes);
  return copy;
}
