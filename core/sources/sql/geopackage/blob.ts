// Reads and writes GeoPackage's geometry blobs (GeoPackage 1.4, clause 2.1.3). A blob is "GP", a version, flags, the
// SRID, an optional envelope, and WKB.
import { InputError } from "../../../base/errors.ts";
import { envelopeOf, isEmptyEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import type { Geometry } from "../../../geometry/geometry.ts";
import { formatWkb } from "../../../geometry/wkb-writer.ts";
import { parseWkb } from "../../../geometry/wkb.ts";

const LITTLE_ENDIAN = 1;
const XY_ENVELOPE = 2;
const EMPTY = 16;
const EXTENDED = 32;
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

function isGeometryBlob(blob: unknown): blob is Uint8Array {
  return blob instanceof Uint8Array && blob.length >= 8 && blob[0] === 0x47 && blob[1] === 0x50;
}

export function parseBlob(blob: unknown): { geometry: Geometry | null; srid: number } {
  const start = isGeometryBlob(blob) ? 8 + ENVELOPE_BYTES[(blob[3] >> 1) & 7] : NaN;
  if (!isGeometryBlob(blob) || !(start <= blob.length)) throw new InputError("a geometry lacks GeoPackage's header");
  if (blob[3] & EXTENDED) throw new InputError("a geometry is of a type that only an extension defines");
  const srid = viewOf(blob).getInt32(4, (blob[3] & LITTLE_ENDIAN) !== 0);
  return { geometry: blob[3] & EMPTY ? null : parseWkb(blob.subarray(start)).geometry, srid };
}

/** Uses the header's envelope if there is one. Returns undefined for an empty geometry. */
export function envelopeOfBlob(blob: Uint8Array): Envelope | undefined {
  if (isGeometryBlob(blob) && blob.length >= 40 && blob[3] & 14 && !(blob[3] & EMPTY)) {
    const view = viewOf(blob);
    const box = [8, 24, 16, 32].map((at) => view.getFloat64(at, (blob[3] & LITTLE_ENDIAN) !== 0)) as Envelope;
    if (!isEmptyEnvelope(box)) return box;
  }
  const { geometry } = parseBlob(blob);
  const box = geometry && envelopeOf(geometry);
  return box && !isEmptyEnvelope(box) ? box : undefined;
}

export function formatBlob(geometry: Geometry, srid: number): Uint8Array {
  const [west, south, east, north] = envelopeOf(geometry);
  const header = Buffer.alloc(40);
  header.set([0x47, 0x50, 0, LITTLE_ENDIAN | XY_ENVELOPE]);
  header.writeInt32LE(srid, 4);
  [west, east, south, north].forEach((side, at) => header.writeDoubleLE(side, 8 + at * 8));
  return new Uint8Array(Buffer.concat([header, formatWkb(geometry)]));
}

function viewOf({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}
