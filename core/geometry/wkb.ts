// Reads well-known binary (WKB), in its ISO form and in PostGIS's extended form (EWKB).
import { InputError } from "../base/errors.ts";
import { hasParts, type Geometry, type Polygon, type SimpleGeometry } from "./geometry.ts";
import { geometryFromSequences, lineariseSequence, withoutSharedStart, type CoordinateSequence } from "./sequences.ts";

// ISO 13249-3 adds 1000 to a type for Z, 2000 for M and 3000 for both. PostGIS's EWKB sets these flags instead.
export const EWKB_Z: number = 0x8000_0000;
export const EWKB_M: number = 0x4000_0000;
export const EWKB_SRID: number = 0x2000_0000;

const MAX_DEPTH = 32;

/** Accepts either byte order. Curves become short straight segments. */
export function parseWkb(bytes: Uint8Array): { geometry: Geometry; srid: number | undefined } {
  const reader = new WkbReader(bytes);
  const geometry = reader.geometry(0);
  if (reader.at < bytes.length) throw malformed("bytes follow its end");
  return { geometry, srid: reader.srid };
}

function malformed(reason: string): InputError {
  return new InputError(`a geometry is not valid WKB: ${reason}`);
}

class WkbReader {
  at: number = 0;
  srid: number | undefined;
  readonly #view: DataView;
  // These three come from the latest header, since each member of a collection has a header of its own.
  #isLittle: boolean = true;
  #hasZ: boolean = false;
  #hasM: boolean = false;

  constructor({ buffer, byteOffset, byteLength }: Uint8Array) {
    this.#view = new DataView(buffer, byteOffset, byteLength);
  }

  geometry(depth: number): Geometry {
    if (depth > MAX_DEPTH) throw new InputError(`geometries nest more than ${MAX_DEPTH} deep`, { fault: "limit" });
    const code = this.#header();
    switch (code) {
      case 1: {
        const point = this.#vertices(1, true);
        return Number.isNaN(point.xy[0]) ? geometryFromSequences("Point", []) : { type: "Point", ...point };
      }
      case 2:
        return { type: "LineString", ...this.#vertices(this.#integer()) };
      case 3:
      case 17:
        return geometryFromSequences(
          "Polygon",
          this.#list(() => this.#vertices(this.#integer())),
        );
      case 4:
        return { ...geometryFromSequences("MultiPoint", this.#members(depth, "Point")), ends: undefined };
      case 5:
      case 11:
        return geometryFromSequences("MultiLineString", this.#members(depth, "LineString"));
      case 6:
      case 12:
      case 15:
      case 16:
        return { type: "MultiPolygon", parts: this.#members(depth, "Polygon") as Polygon[] };
      case 7:
        return { type: "GeometryCollection", parts: this.#list(() => this.geometry(depth + 1)) };
      case 8:
        return { type: "LineString", ...lineariseSequence(this.#vertices(this.#integer())) };
      case 9:
        return {
          ...geometryFromSequences("LineString", this.#members(depth, "LineString").map(withoutSharedStart)),
          ends: undefined,
        };
      case 10:
        return geometryFromSequences("Polygon", this.#members(depth, "LineString"));
      default:
        throw malformed(`there is no geometry type ${code}`);
    }
  }

  #header(): number {
    const order = this.#view.getUint8(this.#take(1));
    if (order > 1) throw malformed(`there is no byte order ${order}`);
    this.#isLittle = order === 1;
    const type = this.#integer();
    const iso = Math.floor((type & 0x0fff_ffff) / 1000);
    if (iso > 3) throw malformed(`there is no geometry type ${type}`);
    this.#hasZ = (type & EWKB_Z) !== 0 || iso % 2 === 1;
    this.#hasM = (type & EWKB_M) !== 0 || iso >= 2;
    const srid = type & EWKB_SRID ? this.#integer() : 0;
    this.srid ??= srid || undefined;
    return (type & 0x0fff_ffff) % 1000;
  }

  /** Reads the members of a multi-geometry, and drops the empty members. */
  #members(depth: number, type: SimpleGeometry["type"]): SimpleGeometry[] {
    return this.#list(() => this.geometry(depth + 1)).flatMap((member) => {
      if (hasParts(member) || member.type !== type) throw malformed(`a ${member.type} stands where a ${type} should`);
      return member.xy.length > 0 ? member : [];
    });
  }

  /** Every item consumes some bytes, so a corrupt count exhausts the input before it exhausts the memory. */
  #list<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.#integer(); left > 0; left--) items.push(read());
    return items;
  }

  #vertices(count: number, mayBeEmpty: boolean = false): CoordinateSequence {
    let at = this.#take(count * (2 + Number(this.#hasZ) + Number(this.#hasM)) * 8);
    const next = (): number => this.#view.getFloat64((at += 8) - 8, this.#isLittle);
    const xy = new Float64Array(count * 2);
    const z = this.#hasZ ? new Float64Array(count) : undefined;
    const m = this.#hasM ? new Float64Array(count) : undefined;
    for (let i = 0; i < count; i++) {
      xy[i * 2] = next();
      xy[i * 2 + 1] = next();
      if (z) z[i] = next();
      if (m) m[i] = next();
    }
    if (!xy.every(Number.isFinite) && !(mayBeEmpty && xy.every(Number.isNaN)))
      throw malformed("a coordinate is not a number");
    return { xy, z, m };
  }

  #integer(): number {
    return this.#view.getUint32(this.#take(4), this.#isLittle);
  }

  #take(length: number): number {
    if (this.at + length > this.#view.byteLength) throw malformed("it ends too soon");
    return (this.at += length) - length;
  }
}
