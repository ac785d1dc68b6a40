// Traces the lines or polygons of a FlatGeobuf record where they lie, and paints them. Whatever is out of the ordinary,
// or damaged, is declined, and so left to the reader in core/sources, which handles it or says what is wrong.

import { fillPath } from "./area";
import { beginPath, decimateRun, pathFlags, pathVertices } from "./decimate";
import { setPaint } from "./ink";
import { strokePath } from "./lines";

// Where fields stand in the vtables of the Feature and Geometry tables.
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
/** What is left of the record's bytes. Tables can share their contents, so a small record could claim any amount. */
let budget: i64 = 0;
let declined: bool = false;
let path: usize = 0;
let vertices: i32 = 0;

/** False if it is declined. The path has room for so many vertices. `typeCode` is the header's. */
export function decodeRecord(address: usize, typeCode: i32, pathAddress: usize, room: i32): bool {
  record = address + 4;
  budget = size = load<u32>(address);
  declined = false;
  beginPath((path = pathAddress), room);
  const table = follow(wordAt(0), GEOMETRY);
  const code = typeCode === 0 ? typeOf(table) : typeCode;
  if (code === MULTI_POLYGON) traceParts(table);
  else if (code === POLYGON || code === LINE_STRING || code === MULTI_LINE_STRING) traceRuns(table, code === POLYGON);
  else return false;
  vertices = pathVertices();
  return !declined && pathFlags() === 0;
}

/** A transparent fill, or a stroke of no width, is left out. The colours are premultiplied. */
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

/** Whether so many bytes lie within the record, from `at` on. If they do not, it is declined. */
function holds(at: u32, bytes: u64): bool {
  if (u64(at) + bytes > size) declined = true;
  return !declined;
}

function wordAt(at: u32): u32 {
  return holds(at, 4) ? load<u32>(record + at) : 0;
}

/** The place of a table's field, or 0 where it is absent. */
function field(table: u32, slot: u32): u32 {
  if (table === 0) declined = true;
  const vtable = table - wordAt(table);
  if (!holds(vtable, 2) || slot >= load<u16>(record + vtable) || !holds(vtable + slot, 2)) return 0;
  const offset = load<u16>(record + vtable + slot);
  return offset === 0 ? 0 : table + offset;
}

/** The place of the table or vector that a field points to, or 0. */
function follow(table: u32, slot: u32): u32 {
  const at = field(table, slot);
  return at === 0 ? 0 : at + wordAt(at);
}

function typeOf(table: u32): i32 {
  const at = field(table, TYPE);
  return at !== 0 && holds(at, 1) ? load<u8>(record + at) : 0;
}

function lengthOf(vector: u32, itemBytes: u64): u32 {
  const length = vector === 0 ? 0 : wordAt(vector);
  budget -= length * itemBytes;
  if (budget < 0) declined = true;
  return holds(vector + 4, length * itemBytes) ? length : 0;
}

function traceParts(table: u32): void {
  const parts = follow(table, PARTS);
  if (parts === 0) declined = true;
  for (let at = parts + 4, end = at + lengthOf(parts, 4) * 4; at < end && !declined; at += 4) {
    const part = at + wordAt(at);
    const code = typeOf(part);
    if (code === 0 || code === POLYGON) traceRuns(part, true);
    else declined = true;
  }
}

function traceRuns(table: u32, areRings: bool): void {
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
