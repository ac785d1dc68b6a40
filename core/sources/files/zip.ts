// Finds a data set in a zip file, and unpacks its files to scratch storage.
import { posix } from "node:path";
import { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { InputError, messageOf } from "../../base/errors.ts";
import { VersionConflict, type ObjectEntry } from "../../storage/storage.ts";
import { formatOf, SHAPEFILE_COMPANIONS } from "../reference.ts";
import { SCRATCH_KEY, scratchStorage } from "../scratch.ts";
import { checkUnpackedSize, readChunks, storedFile, type InputFile } from "./input.ts";

const MAX_ENTRIES = 10_000;
/** Matches hidden files, and the metadata that macOS adds to an archive. */
const HIDDEN_FILE = /(^|\/)(__MACOSX\/|\.)/;

/**
 * Unpacks the data set named `member`, or the only one, with its main file first. No entry's name is used as a path.
 */
export async function unzip(archive: InputFile, member: string | undefined): Promise<InputFile[]> {
  const reader = new Reader(archive);
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, archive.size, { autoClose: false });
    if (zip.entryCount > MAX_ENTRIES) throw new InputError(`holds more than ${MAX_ENTRIES} files`, { fault: "limit" });
    const entries: yauzl.Entry[] = [];
    for await (const entry of zip.eachEntry()) if (!HIDDEN_FILE.test(entry.fileName)) entries.push(entry);
    const main = chooseEntry(entries, member);
    const stem = main.fileName.toLowerCase().slice(0, -"shp".length);
    const companions = formatOf(main.fileName) === "shapefile" ? SHAPEFILE_COMPANIONS : [];
    const others = companions.flatMap(
      (end) => entries.find(({ fileName }) => fileName.toLowerCase() === stem + end) ?? [],
    );
    const files: InputFile[] = [];
    for (const entry of [main, ...others]) files.push(await unpack(zip, entry, archive.name));
    return files;
  } catch (cause) {
    if (reader.failure) throw reader.failure;
    if (cause instanceof InputError || cause instanceof VersionConflict || "syscall" in Object(cause)) throw cause;
    throw new InputError(`is not a zip file, or is damaged or truncated (${messageOf(cause)})`, { cause });
  }
}

/** Prefers a Shapefile to GeoJSON, and GeoJSON to CSV, since a text file beside a Shapefile is often only its notes. */
function chooseEntry(entries: readonly yauzl.Entry[], member: string | undefined): yauzl.Entry {
  const byFormat = ["shapefile", "geojson", "csv"].map((format) =>
    entries.filter(({ fileName }) => formatOf(fileName) === format),
  );
  const isNamed = ({ fileName }: yauzl.Entry): boolean => {
    const { dir, base, name } = posix.parse(fileName);
    return [fileName, base, name, `${dir}/${name}`].includes(member ?? fileName);
  };
  const found = byFormat.map((some) => some.filter(isNamed)).find((some) => some.length > 0) ?? [];
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : byFormat.flat()).slice(0, 20).map(({ fileName }) => fileName);
  if (names.length === 0) throw new InputError("holds no Shapefile, GeoJSON or CSV");
  const problem = found.length > 0 ? "holds several data sets" : `holds no "${member}"`;
  throw new InputError(`${problem}: add #<name> to its path, with one of ${names.join(", ")}`);
}

async function unpack(zip: yauzl.ZipFile, entry: yauzl.Entry, archive: string): Promise<InputFile> {
  if (entry.isEncrypted()) throw new InputError("is protected by a password");
  checkUnpackedSize(entry.uncompressedSize);
  async function* checked(): AsyncGenerator<Uint8Array> {
    let checksum = 0;
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new InputError(`is damaged: ${entry.fileName} does not match its checksum`);
  }
  const scratch = scratchStorage();
  await scratch.write(SCRATCH_KEY, checked());
  return {
    ...storedFile(scratch, (await scratch.stat(SCRATCH_KEY)) as ObjectEntry),
    name: `${archive}#${entry.fileName}`,
  };
}

class Reader extends yauzl.RandomAccessReader {
  /** The error that the storage threw, if any. It must not be reported as damage to the archive. */
  failure: unknown;
  readonly #file: InputFile;

  constructor(file: InputFile) {
    super();
    this.#file = {
      ...file,
      read: (start, end) => file.read(start, end).catch((error: unknown) => Promise.reject((this.failure = error))),
    };
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(readChunks(this.#file, start, Math.min(end, this.#file.size)), { objectMode: false });
  }
}
