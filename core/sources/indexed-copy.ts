import { LRUCache } from "lru-cache";
import { InputError, type Warning } from "../base/errors.ts";
import type { Storage } from "../storage/storage.ts";
import { readHeaderTable } from "./flatgeobuf/header-table.ts";
import { openFlatGeobuf, type FlatGeobufSource } from "./flatgeobuf/reader.ts";
import type { OpenOptions } from "./open.ts";
import { fingerprint, statSourceFiles } from "./source-files.ts";

/** What a copy says of its original, as JSON in the `description` of its header. */
export interface Provenance {
  readonly version: string;
  readonly warnings: readonly Warning[];
}

/** Copies made on the spot, for want of a prepared one. A promise is kept, so that one conversion serves all who wait. */
const temporaryCopies = new LRUCache<string, Promise<FlatGeobufSource>>({ max: 64 });

/** Where a source's copy lies among the derived files. A newer one takes its place. */
export function copyKey(reference: string, options: unknown): string {
  return `sources/${fingerprint([reference, options ?? {}])}.fgb`;
}

/** The prepared copy, if there is one of this `version` of the original. With no version, any will do. */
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
    // A copy that is missing or damaged is only made again.
    if (error instanceof InputError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** The prepared copy of a file if that is current, else a temporary one. */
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

function asOriginal(file: FlatGeobufSource, name: string): FlatGeobufSource {
  const { version, warnings } = JSON.parse(readHeaderTable(file.header).description ?? "") as Provenance;
  return { ...file, name, version, warnings };
}
