// The dialect of Oracle 12.2 or later, with SDO_GEOMETRY columns. It follows Oracle's manuals, and has not been tried
// on a server.
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Dialect, Field, GeometryField, TableLayout, TableName } from "../dialect.ts";
import { queryText, type Session } from "../session.ts";
import { onGlobe, STANDARD } from "../standard.ts";
import { joined, junction, parameter, quoted, raw, sql, type Sql } from "../statement.ts";
import { bind, bindTime, fieldOf } from "./fields.ts";
import { parseSdo } from "./sdo-reader.ts";
import { formatSdo } from "./sdo-writer.ts";
import type { Sdo } from "./sdo.ts";

export const ORACLE: Dialect = {
  ...STANDARD,
  bind,
  bindDouble: bind,
  bindTime,
  anyOrder: sql`ORDER BY NULL`,
  describe,
  async tables(session) {
    const rows = await queryText(
      session,
      sql`SELECT DISTINCT owner, table_name, SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA') FROM all_tab_columns
        WHERE data_type = 'SDO_GEOMETRY' AND owner <> 'MDSYS' AND table_name NOT LIKE 'BIN$%'`,
    );
    return rows.map(([schema, name, current]) => ({ schema, name, isVisible: schema === current }));
  },
  /** Oracle's legacy CRSs have SRIDs of their own, such as 8307 for WGS 84. */
  async crs(session, srid) {
    const [[code, definition] = []] = await queryText(
      session,
      sql`SELECT CASE WHEN r.is_legacy = 'FALSE' THEN r.srid ELSE SDO_CS.MAP_ORACLE_SRID_TO_EPSG(r.srid) END, c.wktext
        FROM mdsys.sdo_coord_ref_sys r JOIN mdsys.cs_srs c ON c.srid = r.srid WHERE r.srid = ${bind(srid)}`,
    );
    return [...(code ? [`EPSG:${code}`] : []), ...(definition ? [definition] : [])];
  },
};

async function describe(session: Session, from: Sql, table: TableName | undefined): Promise<TableLayout> {
  const own = sql`owner = ${parameter(table?.schema)} AND table_name = ${parameter(table?.name)}`;
  const about = (statement: Sql): Promise<string[][]> | string[][] => (table ? queryText(session, statement) : []);
  const primaryKey = await about(
    sql`SELECT column_name FROM all_cons_columns WHERE ${own} AND constraint_name IN
      (SELECT constraint_name FROM all_constraints WHERE ${own} AND constraint_type = 'P') ORDER BY position`,
  );
  const defaults = await about(
    sql`SELECT column_name, virtual_column FROM all_tab_cols WHERE ${own} AND default_length > 0`,
  );
  const registered = await about(sql`SELECT column_name, srid FROM all_sdo_geom_metadata WHERE ${own}`);
  const isTable = (await about(sql`SELECT table_name FROM all_tables WHERE ${own}`)).length > 0;

  const fields: Field[] = [];
  const geometries: GeometryField[] = [];
  for (const column of await session.columns(from)) {
    const { name, type } = column;
    if (type.endsWith("SDO_GEOMETRY")) {
      const declared = registered.find(([listed]) => listed === name.toUpperCase())?.[1];
      const srid = Number(declared ?? (await firstSrid(session, from, name)));
      geometries.push(geometryOf(name, srid, await isGeodetic(session, srid)));
      continue;
    }
    const isVirtual = defaults.find(([listed]) => listed === name)?.[1];
    const field = fieldOf(column);
    if (field)
      fields.push({
        ...field,
        filled: isVirtual === undefined ? undefined : isVirtual === "YES" ? "always" : "by default",
      });
  }
  const rowId = isTable && primaryKey.length === 0 ? sql`ROWID` : undefined;
  return { fields, geometries, primaryKey: primaryKey.flat(), rowId };
}

/** The query needs the alias `t`, since an attribute of an object can only be named through an alias. */
async function firstSrid(session: Session, from: Sql, name: string): Promise<string> {
  const column = quoted(name);
  const first = sql`SELECT t.${column}.SDO_SRID FROM (SELECT ${column} FROM ${from} WHERE ${column} IS NOT NULL) t WHERE ROWNUM = 1`;
  return (await queryText(session, first))[0]?.[0] ?? "";
}

async function isGeodetic(session: Session, srid: number): Promise<boolean> {
  const [[definition = ""] = []] = await queryText(
    session,
    sql`SELECT wktext FROM mdsys.cs_srs WHERE srid = ${bind(srid)}`,
  );
  return definition.startsWith("GEOGCS");
}

function geometryOf(name: string, srid: number, geodetic: boolean): GeometryField {
  const column = quoted(name);
  function intersectsBox(box: Envelope): Sql {
    const corners = joined((geodetic ? onGlobe(box) : box).map(bind));
    const window = sql`SDO_GEOMETRY(2003, ${raw(srid || "NULL")}, NULL, SDO_ELEM_INFO_ARRAY(1,1003,3), SDO_ORDINATE_ARRAY(${corners}))`;
    return sql`SDO_FILTER(${column}, ${window}) = 'TRUE'`;
  }
  const side = (end: string, axis: number): Sql =>
    sql`SDO_GEOM.SDO_${raw(end)}_MBR_ORDINATE(SDO_AGGR_MBR(${column}), ${raw(axis)})`;
  return {
    name,
    srid,
    // The server does not simplify: SDO_UTIL.SIMPLIFY refuses measures and arcs, and a column does not declare those.
    read: () => [column],
    decode: ([sdo]) => ({ geometry: parseSdo(sdo as Sdo), srid: (sdo as Sdo).SDO_SRID ?? undefined }),
    write: (geometry) =>
      parameter({ type: "MDSYS.SDO_GEOMETRY", val: formatSdo(geometry, { srid, isGeodetic: geodetic }) }),
    intersectsBoxes: (boxes) => junction("OR", boxes.map(intersectsBox)),
    // In a geodetic CRS, Oracle's bounds follow great circles, and so differ from ours.
    extent: geodetic ? undefined : [side("MIN", 1), side("MIN", 2), side("MAX", 1), side("MAX", 2)],
  };
}
