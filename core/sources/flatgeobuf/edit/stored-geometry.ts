import type { FlatGeobufFeature } from "../feature.ts";
import { fieldPosition, followOffset } from "../geometry.ts";
import type { GeometryTable } from "../write/record.ts";

// Where fields stand in their vtables: the geometry in a Feature, and the rest in a Geometry.
const GEOMETRY = 4;
const [ENDS, XY, Z, M, T, TM, TYPE, PARTS] = [4, 6, 8, 10, 12, 14, 16, 18];

/** A feature's geometry as it is stored, with the curves and times that decoding it would lose. */
export function storedGeometry(feature: FlatGeobufFeature, declaredType: number): GeometryTable | null {
  // Decoding refuses a record that is damaged or nested without end, so what follows can trust it.
  if (!feature.geometry()) return null;
  const { buffer } = new Uint8Array(feature.bytes());
  const view = new DataView(buffer);

  function numbers(table: number, slot: number, size: number): ArrayBuffer | undefined {
    const vector = followOffset(view, table, slot);
    const length = vector === 0 ? 0 : view.getUint32(vector, true) * size;
    return length > 0 && vector + 4 + length <= buffer.byteLength
      ? buffer.slice(vector + 4, vector + 4 + length)
      : undefined;
  }

  function read(table: number, declared: number): GeometryTable {
    const [xy, z, m, t] = [XY, Z, M, T]
      .map((slot) => numbers(table, slot, 8))
      .map((bytes) => bytes && new Float64Array(bytes));
    const [ends, tm] = [numbers(table, ENDS, 4), numbers(table, TM, 8)];
    const typeAt = fieldPosition(view, table, TYPE);
    const list = xy ? 0 : followOffset(view, table, PARTS);
    const partAt = (_: unknown, index: number): GeometryTable => {
      const at = list + 4 + index * 4;
      return read(at + view.getUint32(at, true), 0);
    };
    return {
      type: declared || (typeAt && view.getUint8(typeAt)),
      xy,
      z,
      m,
      t,
      ends: ends && new Uint32Array(ends),
      tm: tm && new BigUint64Array(tm),
      parts: list === 0 ? undefined : Array.from({ length: view.getUint32(list, true) }, partAt),
    };
  }
  return read(followOffset(view, 4 + view.getUint32(4, true), GEOMETRY), declaredType);
}
