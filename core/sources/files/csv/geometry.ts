// Reads the geometry of a CSV row, from two coordinate columns or from one geometry column.
import { InputError } from "../../../base/errors.ts";
import { parseExactJson } from "../../../base/exact-json.ts";
import { pointAt } from "../../../geometry/build.ts";
import { fromGeoJson } from "../../../geometry/geojson.ts";
import type { Geometry } from "../../../geometry/geometry.ts";
import { parseWkb } from "../../../geometry/wkb.ts";
import { parseWkt } from "../../../geometry/wkt.ts";
import { isMissing } from "./columns.ts";
import type { CsvLayout } from "./layout.ts";
import { coordinateOf, type DecimalMark } from "./numbers.ts";

export interface RowGeometry {
  readonly geometry: Geometry | null;
  readonly srid?: number | undefined;
}

export function geometryOf(
  cells: readonly string[],
  { geometryColumns, header }: CsvLayout,
  mark: DecimalMark | undefined,
): RowGeometry {
  if ("geometry" in geometryColumns) return parseCell(cells[geometryColumns.geometry] ?? "");
  const x = coordinateIn(cells, geometryColumns.x, header, mark);
  const y = coordinateIn(cells, geometryColumns.y, header, mark);
  if (x === undefined || y === undefined) return { geometry: null };
  return { geometry: pointAt(x, y) };
}

function coordinateIn(
  cells: readonly string[],
  column: number,
  header: readonly string[],
  mark: DecimalMark | undefined,
): number | undefined {
  const cell = cells[column] ?? "";
  const coordinate = coordinateOf(cell, mark);
  if (Number.isFinite(coordinate)) return coordinate;
  if (isMissing(cell)) return undefined;
  throw new InputError(`${JSON.stringify(cell.slice(0, 40))} in the column "${header[column]}" is not a coordinate`);
}

/** Parses WKT, GeoJSON, or the hexadecimal WKB that PostGIS exports. */
function parseCell(cell: string): RowGeometry {
  if (isMissing(cell)) return { geometry: null };
  const hex = /^(?:\\x|0x)?(0[01][\da-f]{16,})$/i.exec(cell);
  if (hex) return parseWkb(Buffer.from(hex[1], "hex"));
  if (!cell.startsWith("{"))
    return { geometry: parseWkt(cell), srid: Number(/^SRID=(\d+)/i.exec(cell)?.[1]) || undefined };
  try {
    return { geometry: fromGeoJson(parseExactJson(cell)) };
  } catch (error) {
    throw error instanceof SyntaxError ? new InputError(`a geometry is not valid JSON: ${error.message}`) : error;
  }
}
