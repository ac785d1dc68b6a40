// Makes the FlatGeobuf copies that a map is drawn from: conversions of other formats, and snapshots of tables. Maps
// that read the same source share its copy.
import { inFile } from "../../base/errors.ts";
import { sourceReference } from "../../map/load-layer.ts";
import type { MapFile } from "../../map/map-file-schema.ts";
import { copyKey } from "../../sources/indexed-copy.ts";
import { prepareSource } from "../../sources/prepare.ts";
import { parseReference } from "../../sources/reference.ts";
import { listRecordedMaps, readRecords } from "../../state/record.ts";
import type { Stores } from "../../state/stores.ts";
import type { Storage } from "../../storage/storage.ts";

export interface PreparedSources {
  /** The keys of all the copies that the map reads. */
  readonly keys: string[];
  /** The keys of the snapshots that were taken just now. */
  readonly newSnapshots: string[];
}

/** Makes the copies that are missing, and takes again the snapshots that are older than `snapshotCutoff`. */
export async function prepareSources(
  { workspace, derived }: Stores,
  { layers }: Pick<MapFile, "layers">,
  snapshotCutoff: number,
  signal: AbortSignal,
): Promise<PreparedSources> {
  const prepared: PreparedSources = { keys: [], newSnapshots: [] };
  for (const entry of layers) {
    const reference = sourceReference(entry);
    const { options, snapshot } = entry;
    const key = copyKey(reference, options);
    const isTable = parseReference(reference).kind === "db";
    if (prepared.keys.includes(key) || (isTable && !snapshot)) continue;
    const isRecent = isTable && ((await derived.stat(key))?.modified ?? -1) >= snapshotCutoff;
    if (!isRecent) {
      await prepareSource(workspace, reference, { derived, options, snapshot, signal }).catch((error: unknown) => {
        throw inFile(error, reference);
      });
      if (isTable) prepared.newSnapshots.push(key);
    }
    if (await derived.stat(key)) prepared.keys.push(key);
  }
  return prepared;
}

/** Returns the published maps that read any of these copies. */
export async function findMapsReading(derived: Storage, keys: readonly string[]): Promise<string[]> {
  if (keys.length === 0) return [];
  const records = await readRecords(derived, await listRecordedMaps(derived));
  return [...records].flatMap(([name, { release }]) =>
    release?.prepared.some((key) => keys.includes(key)) ? [name] : [],
  );
}

/** Deletes each of these copies that no published map reads. */
export async function deleteUnusedCopies(derived: Storage, keys: readonly string[]): Promise<void> {
  for (const key of keys) if ((await findMapsReading(derived, [key])).length === 0) await derived.delete([key]);
}
