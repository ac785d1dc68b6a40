// Resolves the attribute names in an expression to the columns of a source.
import { InputError } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";
import type { Column, Expression, Scope } from "./expression.ts";

/** What GeoServer's stores, GDAL and QGIS call the geometry column. */
const GEOMETRY_NAME = /^(|geom|the_geom|geometry|wkb_geometry|shape)$/i;

/**
 * Returns the index of a column, or undefined. An exact match wins, and then a unique match that ignores case. If there
 * is neither, both are tried again without the name's namespace prefix.
 */
export function findColumn(columns: readonly Column[], name: string): number | undefined {
  for (const wanted of [name, name.replace(/^[\w.-]+:/, "")]) {
    const exact = columns.findIndex((column) => column.name === wanted);
    if (exact >= 0) return exact;
    const loose = columns.filter((column) => column.name.toLowerCase() === wanted.toLowerCase());
    if (loose.length === 1) return columns.indexOf(loose[0]);
  }
  return undefined;
}

export function requireColumn(columns: readonly Column[], name: string, line?: number): number {
  const index = findColumn(columns, name);
  if (index !== undefined) return index;
  const names = columns.map((column) => column.name);
  const listed = `: it has ${names.slice(0, 12).join(", ") || "none"}${names.length > 12 ? ", …" : ""}`;
  throw new InputError(`the data has no attribute "${name}"${suggestion(name, names) || listed}`, { line });
}

/** Returns the index of the column if the expression is a plain reference to one, and otherwise undefined. */
export function columnOf(expression: Expression, scope: Scope): number | undefined {
  return expression.kind === "property" ? findColumn(scope.columns, expression.name) : undefined;
}

export function isGeometryName(name: string): boolean {
  return GEOMETRY_NAME.test(name);
}
