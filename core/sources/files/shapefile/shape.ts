// Decodes one record of a .shp file, as the ESRI Shapefile Technical Description (1998) defines it.
import { InputError } from "../../../base/errors.ts";
import type { Geometry, SimpleGeometry } from "../../../geometry/geometry.ts";
import { patchesOf, polygonsOf } from "./rings.ts";

// In a shape type, the last digit is the kind of shape. Adding 10 means that it has Z values, and adding 20 M values.
const [POINT, LINE, POLYGON, MULTIPOINT] = [1, 3, 5, 8];
const MULTIPATCH = 31;
const BOX_BYTES = 32;
/** An M value below this means "no data". */
const NO_MEASURE = -1e38;

/** Decodes the content of one record. */
export function decodeShape(view: DataView): Geometry | null {
  try {
    return decode(view);
  } catch (error) {
    throw error instanceof RangeError ? new InputError("its counts do not fit its length") : error;
  }
}

function decode(view: DataView): Geometry | null {
  const type = view.getInt32(0, true);
  if (type === 0) return null;
  const shape = type === MULTIPATCH ? POLYGON : type % 10;
  if (type > MULTIPATCH || ![POINT, LINE, POLYGON, MULTIPOINT].includes(shape)) {
    throw new InputError(`its shape type ${type} is not known`);
  }
  let at = shape === POINT ? 4 : 4 + BOX_BYTES;
  const integer = (): number => view.getUint32((at += 4) - 4, true);
  function list<List extends Uint32Array | Float64Array>(
    Kind: { new (length: number): List; BYTES_PER_ELEMENT: number },
    length: number,
  ): List {
    const size = Kind.BYTES_PER_ELEMENT;
    if (at + length * size > view.byteLength) throw new RangeError();
    const numbers = new Kind(length);
    for (let i = 0; i < length; i++, at += size)
      numbers[i] = size === 8 ? view.getFloat64(at, true) : view.getUint32(at, true);
    return numbers;
  }

  const partCount = shape === LINE || shape === POLYGON ? integer() : 0;
  const count = shape === POINT ? 1 : integer();
  const starts = list(Uint32Array, partCount);
  const patchTypes = type === MULTIPATCH ? list(Uint32Array, partCount) : undefined;
  const xy = list(Float64Array, count * 2);
  // Some programs write an empty point as the most negative double, or as NaN.
  if (count === 0 || (shape === POINT && !(Math.abs(xy[0]) < 1e300))) return null;
  if (!areFinite(xy)) throw new InputError("a coordinate is not a number");
  const rangeBytes = shape === POINT ? 0 : 16;
  function ordinates(): Float64Array {
    at += rangeBytes;
    return list(Float64Array, count);
  }
  const z = type === MULTIPATCH || (type > 10 && type < 20) ? ordinates() : undefined;
  const measures = type > 10 && at + rangeBytes + count * 8 <= view.byteLength ? ordinates() : undefined;
  const m = measures?.some(isMeasure) ? measures.map((value) => (isMeasure(value) ? value : NaN)) : undefined;

  if (partCount === 0 && (shape === LINE || shape === POLYGON)) throw new RangeError();
  if (shape === POINT || shape === MULTIPOINT) return { type: shape === POINT ? "Point" : "MultiPoint", xy, z, m };
  const ends = starts.map((_, part) => starts[part + 1] ?? count);
  if (starts[0] !== 0 || ends.some((end, part) => end < starts[part]))
    throw new InputError("its parts are out of order");
  const runs: SimpleGeometry = { type: "MultiLineString", xy, ends, z, m };
  if (shape === POLYGON) return patchTypes ? patchesOf(runs, patchTypes) : polygonsOf(runs);
  const filled = ends.filter((end, part) => end > starts[part]);
  return filled.length > 1 ? { ...runs, ends: filled } : { type: "LineString", xy, z, m };
}

/** A plain loop avoids a callback for each coordinate. */
function areFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function isMeasure(value: number): boolean {
  return value > NO_MEASURE;
}
