// Writes the indexed FlatGeobuf copies that indexed-copy.ts finds.
import type { Storage } from "../storage/storage.ts";
import type { CapableSource } from "./capabilities.ts";
import { openFlatGeobuf, type FlatGeobufSource } from "./flatgeobuf/reader.ts";
import { copySource } from "./flatgeobuf/write/copy.ts";
import { copyKey, findCopy, type Provenance } from "./indexed-copy.ts";
import { openOriginal, type OpenOptions } from "./open.ts";
import { parseReference } from "./reference.ts";
import { SCRATCH_KEY, scratchStorage } from "./scratch.ts";
import { statSourceFiles } from "./source-files.ts";

const SCATTERED = 'its features are in no spatial order, which makes tiles slow: "tilepress import" sorts them';

/**
 * Writes a source's indexed copy to the derived storage, unless the source needs none or the copy is up to date. A
 * snapshot of a database table is always written again.
 */
export async function prepareSource(
  storage: Storage,
  reference: string,
  settings: OpenOptions & { readonly derived: Storage },
): Promise<void> {
  if (!(await needsCopy(storage, reference, settings))) return;
  const { derived, options, signal } = settings;
  await writeCopy(await openOriginal(storage, reference, settings), derived, copyKey(reference, options), signal);
}

/** Writes a copy to scratch storage, which is freed when the copy is garbage collected. */
export async function writeTemporaryCopy(
  storage: Storage,
  reference: string,
  settings: OpenOptions,
): Promise<FlatGeobufSource> {
  const scratch = scratchStorage();
  await writeCopy(await openOriginal(storage, reference, settings), scratch, SCRATCH_KEY, settings.signal);
  return openFlatGeobuf(scratch, SCRATCH_KEY);
}

async function needsCopy(storage: Storage, reference: string, settings: OpenOptions): Promise<boolean> {
  switch (parseReference(reference).kind) {
    case "geotiff":
    case "graticule":
    case "memory":
      return false;
    case "db":
      return settings.snapshot === true;
    case "flatgeobuf": {
      const source = await openFlatGeobuf(storage, reference, {
        findCopy: (version) => findCopy(reference, settings, version),
      });
      return !source.indexed && source.schema.count !== 0;
    }
    default: {
      const { version } = await statSourceFiles(storage, reference, settings.options);
      return !(await findCopy(reference, settings, version));
    }
  }
}

/** Keeps the order of the features, because it is the drawing order and supplies the ids of features that have none. */
async function writeCopy(source: CapableSource, target: Storage, key: string, signal?: AbortSignal): Promise<void> {
  const describe = (scattered: boolean): string => {
    const slow = scattered ? [{ file: source.name, message: SCATTERED }] : [];
    const provenance: Provenance = { version: source.version, warnings: [...(source.warnings ?? []), ...slow] };
    return JSON.stringify(provenance);
  };
  try {
    const bytes = copySource(source, ({ scattered }) => ({ description: describe(scattered) }), {
      keepOrder: true,
      signal,
    });
    await target.write(key, bytes, { signal });
  } finally {
    await source.close?.();
  }
}
