// Opens a GeoJSON, CSV, Shapefile or zip file as a source. These formats have no spatial index, so every scan reads the
// whole file.
import { inFile } from "../../base/errors.ts";
import type { Storage } from "../../storage/storage.ts";
import type { OpenOptions } from "../open.ts";
import { formatOf, parseReference, type FileReference } from "../reference.ts";
import { filterByBoxes, idColumnOf, isFeatureId, RowFeature } from "../row.ts";
import { statSourceFiles } from "../source-files.ts";
import type { Feature, FeatureSource, Scan } from "../source.ts";
import { storedFile, type Dataset, type InputFile } from "./input.ts";

export async function openFile(storage: Storage, reference: string, settings: OpenOptions): Promise<FeatureSource> {
  const { kind, member } = parseReference(reference) as FileReference;
  const { entries, version } = await statSourceFiles(storage, reference, settings.options);
  try {
    const stored = entries.map((entry) => storedFile(storage, entry, settings.signal));
    const files = kind === "zip" ? await (await import("./zip.ts")).unzip(stored[0], member) : stored;
    const dataset = await readDataset(files, settings);
    const { schema, warnings } = dataset;
    return { name: reference, version, schema, warnings, scan: (scan) => scanDataset(dataset, scan, reference) };
  } catch (error) {
    throw inFile(error, reference);
  }
}

async function readDataset([main, ...others]: InputFile[], { options, onProgress }: OpenOptions): Promise<Dataset> {
  const format = formatOf(main.name);
  const file = onProgress ? withProgress(main, onProgress) : main;
  if (format === "shapefile") return (await import("./shapefile/read.ts")).readShapefile(file, others, options);
  if (format === "csv") return (await import("./csv/read.ts")).readCsv(file, options);
  return (await import("./geojson/read.ts")).readGeoJson(file, options);
}

/** Reports progress over two passes: one that infers the schema, and one that reads the features. */
function withProgress(file: InputFile, onProgress: (share: number) => void): InputFile {
  let done = 0;
  return {
    ...file,
    async read(start, end) {
      const bytes = await file.read(start, end);
      done += bytes.length;
      onProgress(Math.min(1, done / (file.size * 2 || 1)));
      return bytes;
    },
  };
}

async function* scanDataset(dataset: Dataset, scan: Scan, name: string): AsyncGenerator<readonly Feature[]> {
  const idColumn = idColumnOf(dataset.schema.columns);
  let position = 0;
  try {
    for await (const rows of dataset.rows()) {
      scan.signal?.throwIfAborted();
      const features = rows.map((row, index) => {
        const id = idColumn < 0 ? null : row.values[idColumn];
        return new RowFeature(row, isFeatureId(id) ? id : position + index);
      });
      position += rows.length;
      yield filterByBoxes(features, scan);
    }
  } catch (error) {
    throw inFile(error, name);
  }
}
