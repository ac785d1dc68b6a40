// Encodes features as FlatGeobuf records.
import type { Column, ColumnType, Value } from "../../../filter/expression.ts";
import { hasParts, type Geometry } from "../../../geometry/geometry.ts";
import { GEOMETRY_CODES } from "../../../geometry/wkb-writer.ts";

/** The fields of FlatGeobuf's Geometry table. Unlike our `Geometry`, it can hold curves and times. */
export interface GeometryTable {
  readonly type: number;
  readonly ends?: Uint32Array | undefined;
  readonly xy?: Float64Array | undefined;
  readonly z?: Float64Array | undefined;
  readonly m?: Float64Array | undefined;
  readonly t?: Float64Array | undefined;
  readonly tm?: BigUint64Array | undefined;
  readonly parts?: readonly GeometryTable[] | undefined;
}

export interface Dimensions {
  readonly hasZ?: boolean | undefined;
  readonly hasM?: boolean | undefined;
}

/**
 * GDAL refuses an empty geometry, so this returns null for one. GDAL also refuses a geometry that lacks the Z or M
 * values that the header declares, so they are filled with zeros, as GDAL itself does.
 */
export function geometryTable(geometry: Geometry | null, dimensions: Dimensions): GeometryTable | null {
  if (!geometry) return null;
  const type = GEOMETRY_CODES[geometry.type];
  if (hasParts(geometry)) {
    const parts = geometry.parts.flatMap((part) => geometryTable(part, dimensions) ?? []);
    return parts.length > 0 ? { type, parts } : null;
  }
  const { xy, ends } = geometry;
  if (xy.length === 0) return null;
  return {
    type,
    xy,
    // GDAL 3.6 stops reading a file at a MultiLineString with no ends.
    ends:
      ends && ends.length > 1 ? ends : geometry.type === "MultiLineString" ? Uint32Array.of(xy.length / 2) : undefined,
    z: dimensions.hasZ ? (geometry.z ?? new Float64Array(xy.length / 2)) : undefined,
    m: dimensions.hasM ? (geometry.m ?? new Float64Array(xy.length / 2)) : undefined,
  };
}

const GEOMETRY_VTABLE_BYTES = 20;
const TYPE_FIELD = 6;
const PARTS_FIELD = 7;

/**
 * Encodes size-prefixed records, each a multiple of 8 bytes long and with its doubles aligned. The FlatBuffers builder
 * writes backwards, one number at a time. Writing forwards by hand copies coordinates whole, and is 3 to 8 times
 * faster.
 */
export class RecordEncoder {
  #bytes: Buffer = Buffer.alloc(1 << 16);
  #view: DataView = new DataView(this.#bytes.buffer);
  #end: number = 0;
  readonly #columns: readonly Column[];

  constructor(columns: readonly Column[]) {
    this.#columns = columns;
  }

  /** The result is overwritten by the next call. */
  encode(geometry: GeometryTable | null, values: readonly Value[]): Uint8Array {
    this.#bytes.fill(0, 0, this.#end);
    this.#end = 28;
    const hasValues = values.some((value) => value !== null && value !== undefined);
    const view = this.#view;
    // After the length prefix: the root offset at 4, the Feature's vtable at 8, and the Feature table at 16.
    view.setUint32(4, 12, true);
    view.setUint16(8, 8, true);
    view.setUint16(10, 12, true);
    view.setUint16(12, geometry ? 4 : 0, true);
    view.setUint16(14, hasValues ? 8 : 0, true);
    view.setInt32(16, 8, true);
    if (geometry) this.#link(20, this.#geometry(geometry));
    if (hasValues) this.#link(24, this.#properties(values));
    this.#take(-this.#end & 7);
    this.#view.setUint32(0, this.#end - 4, true);
    return this.#bytes.subarray(0, this.#end);
  }

  /**
   * Reserves the next bytes and returns their offset. It may replace `#view` and `#bytes`, so read those afterwards.
   */
  #take(length: number): number {
    const start = this.#end;
    this.#end += length;
    if (this.#end > this.#bytes.length) {
      const larger = Buffer.alloc(Math.ceil(this.#end * 1.5));
      larger.set(this.#bytes);
      this.#bytes = larger;
      this.#view = new DataView(larger.buffer);
    }
    return start;
  }

  #link(field: number, target: number): void {
    this.#view.setUint32(field, target - field, true);
  }

  #geometry({ type, ends, xy, z, m, t, tm, parts }: GeometryTable): number {
    const vectors = [ends, xy, z, m, t, tm];
    let size = parts ? 12 : 8;
    for (const vector of vectors) if (vector) size += 4;
    const vtable = this.#take(GEOMETRY_VTABLE_BYTES + size);
    const table = vtable + GEOMETRY_VTABLE_BYTES;
    this.#view.setUint16(vtable, GEOMETRY_VTABLE_BYTES, true);
    this.#view.setUint16(vtable + 2, size, true);
    this.#view.setUint16(vtable + 4 + TYPE_FIELD * 2, 4, true);
    this.#view.setInt32(table, GEOMETRY_VTABLE_BYTES, true);
    this.#view.setUint8(table + 4, type);
    let slot = 8;
    for (let field = 0; field < vectors.length; field++) {
      const vector = vectors[field];
      if (!vector) continue;
      this.#view.setUint16(vtable + 4 + field * 2, slot, true);
      this.#link(table + slot, this.#vector(vector));
      slot += 4;
    }
    if (parts) {
      this.#view.setUint16(vtable + 4 + PARTS_FIELD * 2, slot, true);
      const list = this.#take(4 + parts.length * 4);
      this.#link(table + slot, list);
      this.#view.setUint32(list, parts.length, true);
      parts.forEach((part, index) => this.#link(list + 4 + index * 4, this.#geometry(part)));
    }
    return table;
  }

  #vector(numbers: Uint32Array | Float64Array | BigUint64Array): number {
    this.#take((this.#end + 4) % numbers.BYTES_PER_ELEMENT);
    const start = this.#take(4 + numbers.byteLength);
    const view = this.#view;
    view.setUint32(start, numbers.length, true);
    if (numbers instanceof Float64Array && numbers.length <= 32) {
      for (let i = 0; i < numbers.length; i++) view.setFloat64(start + 4 + i * 8, numbers[i], true);
    } else {
      this.#bytes.set(new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength), start + 4);
    }
    return start;
  }

  #properties(values: readonly Value[]): number {
    const start = this.#take(4);
    for (let column = 0; column < this.#columns.length; column++) {
      const value = values[column];
      if (value === null || value === undefined) continue;
      const at = this.#take(10);
      this.#view.setUint16(at, column, true);
      this.#end = at + 2 + this.#value(at + 2, this.#columns[column].type, value);
    }
    this.#view.setUint32(start, this.#end - start - 4, true);
    return start;
  }

  /** Writes a value at `at`, where 8 bytes are reserved, and returns its length. */
  #value(at: number, type: ColumnType, value: NonNullable<Value>): number {
    const view = this.#view;
    switch (type) {
      case "bool":
      case "byte":
      case "ubyte":
        view.setUint8(at, Number(value));
        return 1;
      case "short":
      case "ushort":
        view.setUint16(at, Number(value), true);
        return 2;
      case "int":
      case "uint":
        view.setUint32(at, Number(value), true);
        return 4;
      case "long":
      case "ulong":
        view.setBigUint64(at, BigInt(value as number | bigint), true);
        return 8;
      case "float":
        view.setFloat32(at, Number(value), true);
        return 4;
      case "double":
        view.setFloat64(at, Number(value), true);
        return 8;
      default:
        return this.#sized(at, value instanceof Uint8Array ? value : String(value));
    }
  }

  #sized(at: number, content: Uint8Array | string): number {
    const length = Buffer.byteLength(content);
    this.#take(length);
    this.#view.setUint32(at, length, true);
    if (typeof content === "string") this.#bytes.write(content, at + 4);
    else this.#bytes.set(content, at + 4);
    return 4 + length;
  }
}
