// Checks the values and geometries of an edit against the source's schema.
import { InputError } from "../../base/errors.ts";
import { formatJson } from "../../base/exact-json.ts";
import { toBoolean, toExactNumber, toInstant } from "../../filter/coerce.ts";
import type { Column, ColumnType, Value } from "../../filter/expression.ts";
import { requireColumn } from "../../filter/names.ts";
import { emptyEnvelope, envelopeOf, isEmptyEnvelope } from "../../geometry/envelope.ts";
import { fromGeoJson } from "../../geometry/geojson.ts";
import { simpleParts, type Geometry } from "../../geometry/geometry.ts";
import { parseWkt } from "../../geometry/wkt.ts";
import type { Schema } from "../source.ts";

const INTEGERS: Partial<Record<ColumnType, { bits: number; signed: boolean }>> = {
  byte: { bits: 8, signed: true },
  ubyte: { bits: 8, signed: false },
  short: { bits: 16, signed: true },
  ushort: { bits: 16, signed: false },
  int: { bits: 32, signed: true },
  uint: { bits: 32, signed: false },
  long: { bits: 64, signed: true },
  ulong: { bits: 64, signed: false },
};

/** Returns the properties by column index, each converted to its column's type. */
export function checkValues(properties: Readonly<Record<string, unknown>>, { columns }: Schema): Map<number, Value> {
  const values = new Map<number, Value>();
  for (const [name, value] of Object.entries(properties)) {
    const column = requireColumn(columns, name);
    if (value !== undefined) values.set(column, checkValue(value, columns[column]));
  }
  return values;
}

/** Converts a value if nothing is lost, such as the text "12" to an integer. Throws otherwise. */
export function checkValue(given: unknown, { name, type }: Column): Value {
  if (given === null) return null;
  const value = type === "json" ? formatJson(given) : convert(given instanceof Date ? given.toJSON() : given, type);
  if (value !== null) return value;
  const shown = typeof given === "number" ? String(given) : formatJson(given).slice(0, 60);
  throw new InputError(`${shown} does not fit the column "${name}", which is of the type ${type}`);
}

function convert(value: unknown, type: ColumnType): Value {
  if (type === "binary") {
    if (typeof value === "string" && /^[\da-f]*$/i.test(value) && value.length % 2 === 0)
      return Buffer.from(value, "hex");
    return value instanceof Uint8Array ? new Uint8Array(value) : null;
  }
  if (typeof value === "boolean") return type === "bool" ? value : null;
  if (typeof value !== "string" && typeof value !== "number" && typeof value !== "bigint") return null;
  if (type === "string") return String(value);
  if (type === "bool") return toBoolean(value);
  if (type === "datetime") return typeof value === "string" && toInstant(value) !== null ? value.trim() : null;
  const number = toExactNumber(value);
  if (number === null) return null;
  const integer = INTEGERS[type];
  if (!integer)
    return Number.isFinite(type === "float" ? Math.fround(Number(number)) : Number(number)) ? Number(number) : null;
  if (typeof number === "number" && !Number.isInteger(number)) return null;
  const whole = BigInt(number);
  if ((integer.signed ? BigInt.asIntN : BigInt.asUintN)(integer.bits, whole) !== whole) return null;
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : whole;
}

/**
 * Parses GeoJSON or WKT into the source's geometry type. For a source of a Multi type, a single geometry is promoted.
 */
export function checkGeometry(given: unknown, { geometryType, hasZ, hasM }: Schema): Geometry | null {
  if (given === null || given === undefined) return null;
  const geometry = typeof given === "string" ? parseWkt(given) : fromGeoJson(given);
  if (isEmptyEnvelope(envelopeOf(geometry, emptyEnvelope()))) return null;
  const parts = simpleParts(geometry);
  if (!hasZ && parts.some(({ z }) => z)) throw new InputError("a geometry has Z values, and the source holds none");
  if (!hasM && parts.some(({ m }) => m)) throw new InputError("a geometry has M values, and the source holds none");
  if (geometryType === undefined || geometry.type === geometryType || geometry.type === `Multi${geometryType}`) {
    return geometry;
  }
  if (geometryType === "GeometryCollection") return { type: geometryType, parts: [geometry] };
  if (geometryType !== `Multi${geometry.type}`) {
    throw new InputError(`a ${geometry.type} does not fit a source of the type ${geometryType}`);
  }
  if (geometry.type === "Polygon") return { type: "MultiPolygon", parts: [geometry] };
  return { ...geometry, type: geometryType } as Geometry;
}
