// Reads the datum of a CRS in WKT: its ellipsoid, its prime meridian and any shift to WGS 84 that it states.
import { InputError } from "../../base/errors.ts";
import { ARC_SECOND, RADIANS, statedHelmert, type Datum } from "../datum.ts";
import { datumNamed, datumOfCode } from "../table.ts";
import { childOf, childrenOf, codeIn, normalizedName, numberIn, unitIn, type WktNode } from "./parse.ts";

/** Converts the size of a unit from radians to degrees. It rounds, because WKT writers round the degree differently. */
export function degreesPerUnit(radians: number): number {
  return Number((radians / RADIANS).toPrecision(8));
}

/** If the WKT states no shift, the datum's shifts are looked up in the table by its code or its name. */
export function readDatum(geodetic: WktNode, shift: readonly number[] | undefined): Datum {
  const frame = childOf(geodetic, "DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE");
  const ellipsoid = childOf(frame, "SPHEROID", "ELLIPSOID");
  if (!frame || !ellipsoid) throw new InputError("its WKT has no datum with an ellipsoid");
  const radius = numberIn(ellipsoid, 1) * (unitIn(ellipsoid) ?? 1);
  const shape = { radius, inverseFlattening: numberIn(ellipsoid, 2), meridian: meridianOf(geodetic) };
  if (shift) return { ...shape, id: `${radius} ${shape.inverseFlattening} ${shift}`, helmerts: [statedHelmert(shift)] };

  const code = codeIn(geodetic);
  const listed = (code === undefined ? undefined : datumOfCode(code)) ?? datumNamed(frame.values[0] ?? "");
  const fits =
    listed && Math.abs(listed.radius - radius) < 1 && !(listed.inverseFlattening > 0 && shape.inverseFlattening === 0);
  return fits ? { ...listed, ...shape } : { ...shape, id: "unknown", helmerts: [] };
}

/** In WKT 1 the prime meridian is in degrees whatever the system's unit, as both GDAL and ESRI write it. */
function meridianOf(geodetic: WktNode): number {
  const meridian = childOf(geodetic, "PRIMEM", "PRIMEMERIDIAN");
  if (!meridian) return 0;
  return normalizedName(meridian) === "paris"
    ? 2.33722917
    : numberIn(meridian, 1) * degreesPerUnit(unitIn(meridian) ?? RADIANS);
}

/** Returns the Helmert parameters of a TOWGS84 or of a bound CRS's transformation, or undefined if there are none. */
export function statedShift(geodetic: WktNode, transformation: WktNode | undefined): number[] | undefined {
  const towgs84 = childOf(childOf(geodetic, "DATUM"), "TOWGS84");
  if (towgs84) return Array.from({ length: towgs84.values.length > 3 ? 7 : 3 }, (_, index) => numberIn(towgs84, index));

  const parameters = childrenOf(transformation, "PARAMETER");
  const valueOf = (name: string, unit: number): number | undefined => {
    const parameter = parameters.find((node) => normalizedName(node) === name);
    return parameter && (numberIn(parameter, 1) * (unitIn(parameter) ?? unit)) / unit;
  };
  if (valueOf("xaxistranslation", 1) === undefined) return undefined;
  const direction = normalizedName(childOf(transformation, "METHOD")).startsWith("coordinateframe") ? -1 : 1;
  // An abridged transformation gives the scale as a factor (ISO 19162, clause 20.2.3).
  const factor = valueOf("scaledifference", 1) ?? 1;
  return [
    ...["x", "y", "z"].map((axis) => valueOf(`${axis}axistranslation`, 1) ?? 0),
    ...["x", "y", "z"].map((axis) => direction * (valueOf(`${axis}axisrotation`, ARC_SECOND) ?? 0)),
    (Math.abs(factor) < 0.5 ? factor : factor - 1) * 1e6,
  ];
}
