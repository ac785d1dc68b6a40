// Opens a layer's source of features, with the reader for its format. Every reader but FlatGeobuf's is imported on
// first use, to keep cold starts short.
import { InputError } from "../base/errors.ts";
import type { Storage } from "../storage/storage.ts";
import type { CapableSource } from "./capabilities.ts";
import { openFlatGeobuf } from "./flatgeobuf/reader.ts";
import { parseReference } from "./reference.ts";

export { sourceKeys } from "./reference.ts";

export interface OpenOptions {
  /** Where `prepareSource` keeps its copies. */
  readonly derived?: Storage | undefined;
  /** A layer's `options`, not yet checked. */
  readonly options?: unknown;
  /** Reads a database table from its last snapshot. */
  readonly snapshot?: boolean | undefined;
  /** Checks every row of a table, instead of a sample, for Z and M values that the table does not declare. */
  readonly thorough?: boolean | undefined;
  /** The GeoJSON that `memory:<name>` refers to. */
  readonly features?: Readonly<Record<string, unknown>> | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Called while a file is read, with the fraction of the work that is done. */
  readonly onProgress?: ((share: number) => void) | undefined;
}

/** Opens a source for fast queries by box. A format with no index is read from an indexed FlatGeobuf copy. */
export async function openFeatureSource(
  storage: Storage,
  reference: string,
  settings: OpenOptions = {},
): Promise<CapableSource> {
  switch (parseReference(reference).kind) {
    case "flatgeobuf":
      refuseOptions(reference, settings);
      return openFlatGeobuf(storage, reference, {
        findCopy: async (version) => (await import("./indexed-copy.ts")).findCopy(reference, settings, version),
      });
    case "db": {
      const snapshot = settings.snapshot && (await (await import("./indexed-copy.ts")).findCopy(reference, settings));
      return snapshot || openOriginal(storage, reference, settings);
    }
    case "geotiff":
    case "graticule":
    case "memory":
      return openOriginal(storage, reference, settings);
    default:
      return (await import("./indexed-copy.ts")).openCopy(storage, reference, settings);
  }
}

/** Opens the source itself, and never a copy. Each scan of a format with no index reads the whole file. */
export async function openOriginal(
  storage: Storage,
  reference: string,
  settings: OpenOptions = {},
): Promise<CapableSource> {
  const parsed = parseReference(reference);
  switch (parsed.kind) {
    case "flatgeobuf":
      refuseOptions(reference, settings);
      return openFlatGeobuf(storage, reference);
    case "db":
    case "geopackage":
      return (await import("./sql/open.ts")).openTable(storage, reference, settings);
    case "geotiff":
      throw new InputError("is a raster, which has no features", { file: reference });
    case "graticule":
      return (await import("./graticule.ts")).openGraticule(parsed.rest, settings.options);
    case "memory":
      return (await import("./memory.ts")).openMemorySource(parsed.rest, settings);
    default:
      return (await import("./files/open.ts")).openFile(storage, reference, settings);
  }
}

function refuseOptions(file: string, { options }: OpenOptions): void {
  const [name] = Object.keys(options ?? {});
  if (name !== undefined) throw new InputError(`there is no option "${name}": FlatGeobuf has none`, { file });
}
