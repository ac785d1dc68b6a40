// Reads a record's geometry field by field, so that an edit of its attributes can write the geometry back unchanged.
import { ByteBuffer } from "flatbuffers";
import { Feature } from "flatgeobuf/lib/mjs/flat-geobuf/feature.js";
import type { Geometry } from "flatgeobuf/lib/mjs/flat-geobuf/geometry.js";
import type { FlatGeobufFeature } from "../feature.ts";
import type { GeometryTable } from "../write/record.ts";

/** Returns a feature's geometry as it is stored, with the curves and times that `feature.geometry()` loses. */
export function storedGeometry(feature: FlatGeobufFeature, declaredType: number): GeometryTable | null {
  // The generated classes check no bounds. Decoding first refuses a record that is damaged or nested too deeply.
  if (!feature.geometry()) return null;
  const bytes = feature.bytes();
  // Decoding does not look at times, so their lengths can still be false.
  const fits = (length: number): boolean => length > 0 && length * 4 <= bytes.length;

  function readDoubles(geometry: Geometry, field: "xy" | "z" | "m" | "t"): Float64Array | undefined {
    const length = geometry[`${field}Length`]();
    if (!fits(length)) return undefined;
    // `xyArray()` and its like throw on a record whose writer did not align its doubles.
    const values = new Float64Array(length);
    for (let at = 0; at < length; at++) values[at] = geometry[field](at) as number;
    return values;
  }

  function read(geometry: Geometry, declared: number): GeometryTable {
    const [xy, z, m, t] = (["xy", "z", "m", "t"] as const).map((field) => readDoubles(geometry, field));
    const list = <Item>(length: number, itemAt: (at: number) => Item | null): Item[] | undefined =>
      fits(length) ? Array.from({ length }, (_, at) => itemAt(at) as Item) : undefined;
    const ends = list(geometry.endsLength(), (at) => geometry.ends(at));
    const tm = list(geometry.tmLength(), (at) => geometry.tm(at));
    return {
      type: declared || geometry.type(),
      xy,
      z,
      m,
      t,
      ends: ends && Uint32Array.from(ends),
      tm: tm && BigUint64Array.from(tm),
      parts: xy ? undefined : list(geometry.partsLength(), (at) => read(geometry.parts(at) as Geometry, 0)),
    };
  }
  return read(Feature.getSizePrefixedRootAsFeature(new ByteBuffer(bytes)).geometry() as Geometry, declaredType);
}
