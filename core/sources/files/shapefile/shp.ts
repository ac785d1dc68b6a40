// Streams the geometries of a .shp file.
import { InputError } from "../../../base/errors.ts";
import type { Geometry } from "../../../geometry/geometry.ts";
import { MAX_FEATURE_BYTES, tooLarge, type InputFile } from "../input.ts";
import { ReadAhead } from "./read-ahead.ts";
import { decodeShape } from "./shape.ts";

const FILE_CODE = 9994;
const HEADER_BYTES = 100;
const RECORD_HEADER_BYTES = 8;
const BATCH = { shapes: 512, bytes: 1 << 20 };

/** Follows the .shx index if there is one, because editors leave obsolete records in the .shp file. */
export async function* readShapes(shp: InputFile, shx: InputFile | undefined): AsyncGenerator<(Geometry | null)[]> {
  const records = new ReadAhead(shp);
  const index = shx && new ReadAhead(shx);
  const end = await readDeclaredLength(shp, records);
  const count = index ? Math.floor(((await readDeclaredLength(shx, index)) - HEADER_BYTES) / 8) : Infinity;
  let batch: (Geometry | null)[] = [];
  let batchBytes = 0;
  let totalBytes = 0;
  for (let number = 0, start = HEADER_BYTES; number < count && (index || start < end); number++) {
    if (index) {
      const at = HEADER_BYTES + number * 8;
      start = (index.peek(at, 8) ?? (await index.load(at, 8))).readUInt32BE(0) * 2;
    }
    const head = records.peek(start, RECORD_HEADER_BYTES) ?? (await records.load(start, RECORD_HEADER_BYTES));
    const length = head.readUInt32BE(4) * 2;
    if (length > MAX_FEATURE_BYTES && length < shp.size) throw tooLarge();
    start += RECORD_HEADER_BYTES;
    batch.push(decodeRecord(records.peek(start, length) ?? (await records.load(start, length)), number));
    start += length;
    batchBytes += length;
    totalBytes += length;
    if (totalBytes > 2 * shp.size) throw new InputError("the file is damaged: its index lists records many times over");
    if (batch.length < BATCH.shapes && batchBytes < BATCH.bytes) continue;
    yield batch;
    [batch, batchBytes] = [[], 0];
  }
  yield batch;
}

/** Returns the file length that the header declares. Throws if the file is shorter. */
async function readDeclaredLength({ name, size }: InputFile, reader: ReadAhead): Promise<number> {
  const header = size >= 4 ? await reader.load(0, Math.min(size, HEADER_BYTES)) : undefined;
  if (header?.readInt32BE(0) !== FILE_CODE) throw new InputError("is not part of a Shapefile", { file: name });
  const length = size < HEADER_BYTES ? HEADER_BYTES : header.readUInt32BE(24) * 2;
  if (length > size)
    throw new InputError(`the file is truncated: it has ${size} of its ${length} bytes`, { file: name });
  return length;
}

function decodeRecord({ buffer, byteOffset, length }: Buffer, number: number): Geometry | null {
  try {
    return decodeShape(new DataView(buffer, byteOffset, length));
  } catch (error) {
    throw error instanceof InputError ? new InputError(`shape ${number} is damaged: ${error.reason}`) : error;
  }
}
