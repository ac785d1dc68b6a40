// The fast path's reader: decodes the lines or polygons of a FlatGeobuf record in place, and paints them. An unusual or
// damaged record is declined. The caller then falls back to the reader in core/sources, which decodes the record or
// reports what is wrong with it.

import { beginPath, decimateRun, pathFlags, pathVertices } from "./decimate";
import { fillPath } from "./fill";
import { setPaint } from "./paint";
import { strokePath } from "./stroke";

// The offsets of fields in the FlatBuffers vtables of the Feature and Geometry tables.
const GEOMETRY: u32 = 4;
const ENDS: u32 = 4;
const XY: u32 = 6;
const TYPE: u32 = 16;
const PARTS: u32 = 18;

const LINE_STRING: i32 = 2;
const POLYGON: i32 = 3;
const MULTI_LINE_STRING: i32 = 5;
const MULTI_POLYGON: i32 = 6;

let record: usize = 0;
let size: u32 = 0;
/** The bytes that vectors may still claim. Tables can share vectors, so a small record could cause unbounded work. */
let budget: i64 = 0;
let declined: bool = false;
let path: usize = 0;
let vertices: i32 = 0;

/**
 * Decodes and decimates a record into a path of at most `capacity` vertices. Returns false if the record is declined.
 * `typeCode` is the geometry type in the file's header, or 0 if each record has its own.
 */
export function decodeRecord(address: usize, typeCode: i32, pathAddress: usize, capacity: i32): bool {
  record = address + 4;
  budget = size = load<u32>(address);
  declined = false;
  beginPath((path = pathAddress), capacity);
  const table = follow(wordAt(0), GEOMETRY);
  const code = typeCode === 0 ? typeOf(table) : typeCode;
  if (code === MULTI_POLYGON) decodeParts(table);
  else if (code === POLYGON || code === LINE_STRING || code === MULTI_LINE_STRING) decodeRuns(table, code === POLYGON);
  else return false;
  vertices = pathVertices();
  return !declined && pathFlags() === 0;
}

/** Paints the record last decoded. The colours are premultiplied. A `fill` or `lineWidth` of 0 skips that part. */
export function paintRecord(image: usize, fill: i32, stroke: i32, lineWidth: f64, butt: bool): void {
  if (fill !== 0) {
    setPaint(image, fill);
    fillPath(path, vertices, true);
  }
  if (lineWidth > 0) {
    setPaint(image, stroke);
    strokePath(path, vertices, lineWidth, butt);
  }
}

/** Declines the record unless `bytes` bytes from `at` lie within it. Returns false if the record is declined. */
function checkBounds(at: u32, bytes: u64): bool {
  if (u64(at) + bytes > size) declined = true;
  return !declined;
}

function wordAt(at: u32): u32 {
  return checkBounds(at, 4) ? load<u32>(record + at) : 0;
}

/** Returns the offset of a table's field in the record, or 0 if the field is absent. */
function field(table: u32, slot: u32): u32 {
  if (table === 0) declined = true;
  const vtable = table - wordAt(table);
  if (!checkBounds(vtable, 2) || slot >= load<u16>(record + vtable) || !checkBounds(vtable + slot, 2)) return 0;
  const offset = load<u16>(record + vtable + slot);
  return offset === 0 ? 0 : table + offset;
}

/** Returns the offset of the table or vector that a field points to, or 0 if the field is absent. */
function follow(table: u32, slot: u32): u32 {
  const at = field(table, slot);
  return at === 0 ? 0 : at + wordAt(at);
}

function typeOf(table: u32): i32 {
  const at = field(table, TYPE);
  return at !== 0 && checkBounds(at, 1) ? load<u8>(record + at) : 0;
}

function lengthOf(vector: u32, itemBytes: u64): u32 {
  const length = vector === 0 ? 0 : wordAt(vector);
  budget -= length * itemBytes;
  if (budget < 0) declined = true;
  return checkBounds(vector + 4, length * itemBytes) ? length : 0;
}

function decodeParts(table: u32): void {
  const parts = follow(table, PARTS);
  if (parts === 0) declined = true;
  for (let at = parts + 4, end = at + lengthOf(parts, 4) * 4; at < end && !declined; at += 4) {
    const part = at + wordAt(at);
    const code = typeOf(part);
    if (code === 0 || code === POLYGON) decodeRuns(part, true);
    else declined = true;
  }
}

function decodeRuns(table: u32, areRings: bool): void {
  const xy = follow(table, XY);
  const doubles = lengthOf(xy, 8);
  const ends = follow(table, ENDS);
  const runs = lengthOf(ends, 4);
  if (doubles === 0 || doubles & 1) declined = true;
  for (let run: u32 = 0, from: u32 = 0; run < max(1, runs) && !declined; run++) {
    const to = runs > 1 ? load<u32>(record + ends + 4 + run * 4) : doubles / 2;
    if (to < from || to > doubles / 2) declined = true;
    else decimateRun(record + xy + 4 + from * 16, 0, to - from, areRings);
    from = to;
  }
}
