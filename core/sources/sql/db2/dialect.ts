// The dialect of Db2 for Linux, Unix and Windows 11.1 or later, with Spatial Extender. It has not been tried on a
// server.
import type { Envelope } from "../../../geometry/envelope.ts";
import { formatWkb } from "../../../geometry/wkb-writer.ts";
import { parseWkb } from "../../../geometry/wkb.ts";
import type { Dialect, Field, GeometryField, TableLayout, TableName } from "../dialect.ts";
import { queryText, type ResultColumn, type Session } from "../session.ts";
import { envelopeIn, geometryTypeNamed, STANDARD } from "../standard.ts";
import { joined, junction, quoted, raw, sql, type Sql } from "../statement.ts";
import { bind, blob, fieldOf } from "./fields.ts";

export const DB2: Dialect = {
  ...STANDARD,
  bind,
  bindDouble: double,
  bindTime: (timestamp) => sql`TIMESTAMP(${bind(timestamp)})`,
  describe,
  async tables(session) {
    const rows = await queryText(
      session,
      sql`SELECT DISTINCT RTRIM(table_schema), table_name, RTRIM(CURRENT SCHEMA) FROM DB2GSE.ST_GEOMETRY_COLUMNS`,
    );
    return rows.map(([schema, name, current]) => ({ schema, name, isVisible: schema === current }));
  },
  /** Db2 has SRIDs of its own. For example, WGS 84 is 1003. */
  async crs(session, srid) {
    const [[authority, code, definition] = []] = await queryText(
      session,
      sql`SELECT RTRIM(organization), organization_coordsys_id, definition
        FROM DB2GSE.ST_SPATIAL_REFERENCE_SYSTEMS WHERE srs_id = ${bind(srid)}`,
    );
    return [...(authority && code ? [`${authority}:${code}`] : []), ...(definition?.includes("[") ? [definition] : [])];
  },
};

function double(value: number): Sql {
  return sql`DOUBLE(${bind(value)})`;
}

async function describe(session: Session, from: Sql, table: TableName | undefined): Promise<TableLayout> {
  if (!table)
    return {
      ...(await splitColumns(await session.columns(from), async (column) => geometryOf(column))),
      primaryKey: [],
    };
  const [schema, name] = [table.schema ?? "", table.name].map(bind);
  const rows = await queryText(
    session,
    sql`SELECT colname, CASE WHEN codepage = 0 AND typename LIKE '%CHAR%' THEN 'BINARY' ELSE typename END,
        length, scale, keyseq, identity, generated, CASE WHEN "DEFAULT" IS NOT NULL THEN 'Y' END
      FROM SYSCAT.COLUMNS WHERE tabschema = ${schema} AND tabname = ${name} AND hidden = ' ' ORDER BY colno`,
  );
  const columns = rows.map(([column, type, size, scale, , identity, generated, hasDefault]) => {
    const isComputed = generated === "A" && identity !== "Y";
    const filled = isComputed ? "always" : identity === "Y" || hasDefault === "Y" ? "by default" : undefined;
    return { name: column, type, size: Number(size), scale: Number(scale), filled } as const;
  });
  const { fields, geometries } = await splitColumns(columns, async (column) => {
    const [[srid, ...bounds] = []] = await queryText(
      session,
      sql`SELECT srs_id, min_x, min_y, max_x, max_y FROM DB2GSE.ST_GEOMETRY_COLUMNS
        WHERE table_schema = ${schema} AND table_name = ${name} AND column_name = ${bind(column.name)}`,
    );
    const estimate = async (): Promise<Envelope | undefined> => (bounds.length > 0 ? envelopeIn(bounds) : undefined);
    return { ...geometryOf(column), srid: srid ? Number(srid) : undefined, estimate };
  });
  const keyed = rows.filter((row) => Number(row[4]) > 0).sort((a, b) => Number(a[4]) - Number(b[4]));
  return { fields, geometries, primaryKey: keyed.map(([column]) => column) };
}

async function splitColumns(
  columns: readonly (ResultColumn & Pick<Field, "filled">)[],
  asGeometry: (column: ResultColumn) => Promise<GeometryField>,
): Promise<Pick<TableLayout, "fields" | "geometries">> {
  const fields: Field[] = [];
  const geometries: GeometryField[] = [];
  for (const column of columns) {
    // In a result's metadata the type comes with its schema: "DB2GSE"."ST_POINT".
    const spatial = /\bST_\w+/.exec(column.type)?.[0];
    const field = spatial ? undefined : fieldOf(column);
    if (spatial) geometries.push(await asGeometry({ ...column, type: spatial }));
    if (field) fields.push({ ...field, filled: column.filled });
  }
  return { fields, geometries };
}

function geometryOf({ name, type: declared }: ResultColumn): GeometryField {
  const column = quoted(name);
  const type = geometryTypeNamed(declared);
  return {
    name,
    type,
    read(_, tolerance) {
      const isWhole = tolerance === undefined || type?.endsWith("Point");
      // A geometry that is smaller than the threshold may be simplified to an empty geometry.
      const simplified = sql`DB2GSE.ST_Generalize(${column}, ${double(tolerance ?? 0)})`;
      const whole = sql`DB2GSE.ST_AsBinary(${column})`;
      const wkb = isWhole
        ? whole
        : sql`CASE WHEN DB2GSE.ST_IsEmpty(${simplified}) = 0 THEN DB2GSE.ST_AsBinary(${simplified}) ELSE ${whole} END`;
      return [wkb, sql`DB2GSE.ST_SRID(${column})`];
    },
    decode: ([bytes, srid]) => ({ geometry: parseWkb(bytes as Uint8Array).geometry, srid: Number(srid) }),
    write(geometry, srid) {
      // A column of a given geometry type accepts only values from that type's constructor.
      const constructor = geometry.type === "GeometryCollection" ? "GeomCollection" : geometry.type;
      return sql`DB2GSE.ST_${raw(constructor)}(${blob(formatWkb(geometry))}, ${raw(srid)})`;
    },
    intersectsBoxes: (boxes, srid) =>
      junction(
        "OR",
        boxes.map((box) => sql`DB2GSE.EnvelopesIntersect(${column}, ${joined(box.map(double))}, ${raw(srid)}) = 1`),
      ),
    extent: ["MinX", "MinY", "MaxX", "MaxY"].map(
      (side) => sql`${raw(side.slice(0, 3))}(DB2GSE.ST_${raw(side)}(${column}))`,
    ),
  };
}
