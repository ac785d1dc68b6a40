// Stores an object's metadata at the end of its file, so that one rename publishes both and image viewers ignore it.
// The trailer is the metadata as JSON, the JSON's length in 8 decimal digits, and a magic string that carries the
// format's version. A file without metadata has no trailer.

import { readSync } from "node:fs";
import type { ObjectInfo } from "./storage.ts";

type Metadata = ObjectInfo["metadata"];

const MAGIC = "\0tilepress-meta1";
const DIGITS = 8;
/** S3 allows 2 KB of metadata. */
const MAX_TRAILER_BYTES = 4096;
const tail = Buffer.alloc(MAX_TRAILER_BYTES);

export function encodeTrailer(metadata: Metadata = {}): Uint8Array {
  if (Object.keys(metadata).length === 0) return new Uint8Array();
  const json = JSON.stringify(metadata);
  const trailer = Buffer.from(json + String(Buffer.byteLength(json)).padStart(DIGITS, "0") + MAGIC);
  if (trailer.length > MAX_TRAILER_BYTES) throw new RangeError("The metadata is too long");
  return trailer;
}

/** Returns the metadata of an open file, and the size of the content before the trailer. */
export function readTrailer(descriptor: number, fileSize: number): { size: number; metadata: Metadata } {
  const plain = { size: fileSize, metadata: {} };
  const length = readSync(descriptor, tail, 0, tail.length, Math.max(0, fileSize - tail.length));
  const jsonEnd = length - MAGIC.length - DIGITS;
  if (jsonEnd < 0 || tail.toString("latin1", jsonEnd + DIGITS, length) !== MAGIC) return plain;
  const jsonStart = jsonEnd - Number(tail.toString("latin1", jsonEnd, jsonEnd + DIGITS));
  if (!(jsonStart >= 0)) return plain;
  try {
    const metadata = { ...JSON.parse(tail.toString("utf8", jsonStart, jsonEnd)) };
    return { size: fileSize - (length - jsonStart), metadata };
  } catch {
    return plain;
  }
}
