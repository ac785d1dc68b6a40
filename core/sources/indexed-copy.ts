// A format with no spatial index is drawn from an indexed FlatGeobuf copy. This file finds the copy that a publish
// prepared, or falls back on a temporary copy. prepare.ts writes both kinds.
import { LRUCache } from "lru-cache";
import { InputError, type Warning } from "../base/errors.ts";
import type { Storage } from "../storage/storage.ts";
import { readHeaderTable } from "./flatgeobuf/header-table.ts";
import { openFlatGeobuf, type FlatGeobufSource } from "./flatgeobuf/reader.ts";
import type { OpenOptions } from "./open.ts";
import { hashSource, statSourceFiles } from "./source-files.ts";

/** What a copy records about its original. It is stored as JSON in the `description` of the copy's header. */
export interface Provenance {
  readonly version: string;
  readonly warnings: readonly Warning[];
}

/**
 * Holds promises, so that concurrent callers share one conversion. It is outside the memory budget, because evicting a
 * copy would mean converting the whole file again.
 */
const temporaryCopies = new LRUCache<string, Promise<FlatGeobufSource>>({ max: 64 });

/** Returns the key of a source's copy in the derived storage. A copy of a newer version overwrites the older one. */
export function copyKey(reference: string, options: unknown): string {
  return `sources/${hashSource([reference, options ?? {}])}.fgb`;
}

/**
 * Returns the prepared copy if it was made from this `version` of the original. With no `version`, any copy matches.
 */
export async function findCopy(
  reference: string,
  { derived, options }: OpenOptions,
  version?: string,
): Promise<FlatGeobufSource | undefined> {
  if (!derived) return undefined;
  try {
    const file = await openFlatGeobuf(derived, copyKey(reference, options));
    const copy = asOriginal(file, reference);
    if (version === undefined) return { ...copy, version: file.version };
    return copy.version === version ? copy : undefined;
  } catch (error) {
    // A missing or damaged copy is no error, since it can be made again.
    if (error instanceof InputError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Opens the prepared copy of a file if it is up to date, and otherwise converts the file to a temporary copy. */
export async function openCopy(storage: Storage, reference: string, settings: OpenOptions): Promise<FlatGeobufSource> {
  const { version } = await statSourceFiles(storage, reference, settings.options);
  const prepared = await findCopy(reference, settings, version);
  if (prepared) return prepared;
  const identity = JSON.stringify([storage.location, reference, settings.options]);
  const known = await temporaryCopies.get(identity)?.catch(() => undefined);
  if (known?.version === version) return known;
  const conversion = import("./prepare.ts")
    .then(({ writeTemporaryCopy }) => writeTemporaryCopy(storage, reference, settings))
    .then((file) => asOriginal(file, reference));
  temporaryCopies.set(identity, conversion);
  return conversion;
}

/** Presents a copy under the name, version and warnings of its original. */
function asOriginal(file: FlatGeobufSource, name: string): FlatGeobufSource {
  const { version, warnings } = JSON.parse(readHeaderTable(file.header).description ?? "") as Provenance;
  return { ...file, name, version, warnings };
}
