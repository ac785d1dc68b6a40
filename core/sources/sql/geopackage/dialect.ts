// The dialect of GeoPackage: SQLite's SQL, the `gpkg_` metadata tables, and the R-tree extension as the spatial index.
import { hasParts, type Geometry } from "../../../geometry/geometry.ts";
import type { Dialect, Field, GeometryField, PatternPiece, TableLayout, TableName } from "../dialect.ts";
import { queryText, type ResultColumn, type Session } from "../session.ts";
import { geometryTypeNamed, limitAndOffset, STANDARD } from "../standard.ts";
import { joined, parameter, quoted, raw, sql, type Sql } from "../statement.ts";
import { formatBlob, parseBlob } from "./blob.ts";
import { fieldOf, storedTime, typeDeclared, typeHolding } from "./fields.ts";

const MANDATORY = "1";
const OPTIONAL = "2";

export const GEOPACKAGE: Dialect = {
  ...STANDARD,
  bindDouble: (value) => sql`CAST(${parameter(value)} AS REAL)`,
  bindTime: (timestamp) => parameter(storedTime(timestamp, false)),
  page: limitAndOffset,
  // GLOB is used because SQLite's LIKE ignores case.
  like: (text, pattern) => sql`${text} GLOB ${parameter(pattern.map(globOf).join(""))}`,
  describe,
  async tables(session) {
    const names = await queryText(session, sql`SELECT DISTINCT table_name FROM gpkg_geometry_columns`);
    return names.map(([name]) => ({ name, isVisible: true }));
  },
  async crs(session, srid) {
    const [[authority, code, definition] = []] = await queryText(
      session,
      sql`SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ${parameter(srid)}`,
    );
    const names = [/^(none)?$/i.test(authority ?? "") ? "" : `${authority.toUpperCase()}:${code}`, definition ?? ""];
    // GDAL writes an engineering CRS of this name for a layer that has none.
    return /Undefined SRS/.test(definition) ? [] : names.filter((name) => name && name !== "undefined");
  },
  async beforeCommit(session, { name }, { extent = [] }) {
    await session.change(
      sql`UPDATE gpkg_contents SET last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now'),
        (min_x, min_y, max_x, max_y) = (SELECT ${joined(extent)} FROM ${quoted(name)}) WHERE table_name = ${parameter(name)}`,
    );
  },
};

function globOf(piece: PatternPiece): string {
  if (typeof piece === "string") return piece === "%" ? "*" : "?";
  return piece.text.replace(/[*?[]/g, "[$&]");
}

async function describe(session: Session, from: Sql, table: TableName | undefined): Promise<TableLayout> {
  const name = parameter(table?.name ?? null);
  const keys = await queryText(
    session,
    sql`SELECT name, type FROM pragma_table_info(${name}) WHERE pk > 0 ORDER BY pk`,
  );
  const rowId = keys.length === 1 && /^INTEGER$/i.test(keys[0][1]) ? keys[0][0] : undefined;
  const registered = await queryText(
    session,
    sql`SELECT column_name, geometry_type_name, srs_id, z, m,
        (SELECT name FROM sqlite_master WHERE name = 'rtree_' || table_name || '_' || column_name COLLATE NOCASE)
      FROM gpkg_geometry_columns WHERE table_name = ${name}`,
  );
  const fields: Field[] = [];
  const geometries: GeometryField[] = [];
  const jsonColumns = await jsonColumnsOf(session, name);
  for (const column of await session.columns(from)) {
    const entry = registered.find(([listed]) => listed.toLowerCase() === column.name.toLowerCase());
    if (entry || /^GEOMETRY$/i.test(column.type) || geometryTypeNamed(column.type)) {
      // The registered geometry column comes first, which makes it the default.
      geometries[entry ? "unshift" : "push"](geometryOf(column, entry ?? [], rowId));
      continue;
    }
    const type = jsonColumns.includes(column.name) ? "json" : typeDeclared(column.type);
    const classes = type
      ? []
      : await queryText(session, sql`SELECT DISTINCT typeof(${quoted(column.name)}) FROM ${from}`);
    fields.push(fieldOf(column.name, type ?? typeHolding(classes.join()), column.type, column.name === rowId));
  }
  return { fields, geometries, primaryKey: keys.map(([column]) => column) };
}

async function jsonColumnsOf(session: Session, table: Sql): Promise<string[]> {
  const present = await queryText(session, sql`SELECT 1 FROM sqlite_master WHERE name = 'gpkg_data_columns'`);
  if (present.length === 0) return [];
  const marked = sql`SELECT column_name FROM gpkg_data_columns WHERE table_name = ${table} AND mime_type = 'application/json'`;
  return (await queryText(session, marked)).flat();
}

function geometryOf({ name, type }: ResultColumn, entry: readonly string[], rowId: string | undefined): GeometryField {
  const [, registered = type, srid, z = OPTIONAL, m = OPTIONAL, index] = entry;
  const column = quoted(name);
  const has = (flag: string): boolean | undefined => (flag === OPTIONAL ? undefined : flag === MANDATORY);
  return {
    name,
    type: geometryTypeNamed(registered),
    srid: srid === undefined ? undefined : Number(srid),
    hasZ: has(z),
    hasM: has(m),
    read: () => [column],
    // As in GDAL, the table's SRID overrides the SRID in a blob's header.
    decode: ([blob]) => ({ ...parseBlob(blob), ...(srid !== undefined && { srid: undefined }) }),
    write: (geometry, code) =>
      parameter(formatBlob(withRequiredOrdinates(geometry, z === MANDATORY, m === MANDATORY), code)),
    intersectsBoxes(boxes) {
      if (!index || rowId === undefined) return undefined;
      const found = boxes.map((box) => {
        const [west, south, east, north] = box.map(parameter);
        return sql`SELECT id FROM ${quoted(index)} WHERE minx <= ${east} AND maxx >= ${west} AND miny <= ${north} AND maxy >= ${south}`;
      });
      return sql`${quoted(rowId)} IN (${joined(found, " UNION ")})`;
    },
    extent: ["MinX", "MinY", "MaxX", "MaxY"].map((side) => sql`${raw(side.slice(0, 3))}(ST_${raw(side)}(${column}))`),
  };
}

/** Adds zeros for the Z or M values that the column requires and the geometry lacks. */
function withRequiredOrdinates<Kind extends Geometry>(geometry: Kind, needsZ: boolean, needsM: boolean): Kind {
  if (hasParts(geometry))
    return { ...geometry, parts: geometry.parts.map((part: Geometry) => withRequiredOrdinates(part, needsZ, needsM)) };
  const zeros = (isNeeded: boolean): Float64Array | undefined =>
    isNeeded ? new Float64Array(geometry.xy.length / 2) : undefined;
  return { ...geometry, z: geometry.z ?? zeros(needsZ), m: geometry.m ?? zeros(needsM) };
}
