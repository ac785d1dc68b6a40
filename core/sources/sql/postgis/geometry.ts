// The SQL that reads, writes and searches a geometry or geography column of PostGIS.
import { growEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import { formatWkb } from "../../../geometry/wkb-writer.ts";
import { parseWkb } from "../../../geometry/wkb.ts";
import type { GeometryField, TableName } from "../dialect.ts";
import { queryText, type Session } from "../session.ts";
import { envelopeIn, geometryTypeNamed, isLocal } from "../standard.ts";
import { joined, junction, parameter, quoted, raw, sql, type Sql } from "../statement.ts";
import { bind } from "./fields.ts";

/** The bounds of a table with more rows than this come from its statistics. A smaller table is scanned. */
const ESTIMATED_ROWS = 100_000;
const SIDES = ["XMin", "YMin", "XMax", "YMax"];
const STRAIGHT = sql`'ST_LineString', 'ST_MultiLineString', 'ST_Polygon', 'ST_MultiPolygon'`;
const FORCE: Readonly<Record<string, string>> = { Z: "ST_Force3DZ", M: "ST_Force3DM", ZM: "ST_Force4D" };

/** `declaration` is the column's type, such as `geometry(PointZ,4326)`. */
export function geometryOf(name: string, declaration: string, table: TableName | undefined): GeometryField {
  const [, kind = "", ordinates, code] = /\((\w+?)(Z?M?)(?:,(\d+))?\)/.exec(declaration) ?? [];
  const isGeography = /\bgeography\b/.test(declaration);
  const column = quoted(name);
  const planar = isGeography ? sql`${column}::geometry` : column;
  const type = geometryTypeNamed(kind);

  function intersectsBox(box: Envelope, srid: number): Sql {
    const rectangle = (of: Envelope): Sql => sql`ST_MakeEnvelope(${joined(of.map(bind))}, ${raw(srid)})`;
    // The index of a geography follows great circles, but we draw straight lines. So it is safe to use only for points.
    if (!isGeography || type !== "Point" || !isLocal(box)) return sql`${planar} && ${rectangle(box)}`;
    return sql`${column} && ST_Segmentize(${rectangle(growEnvelope(box, 0.001))}, 0.25)::geography`;
  }

  return {
    name,
    type,
    srid: code ? Number(code) : undefined,
    hasZ: ordinates?.includes("Z"),
    hasM: ordinates?.includes("M"),
    read(_, tolerance) {
      if (tolerance === undefined || type?.endsWith("Point")) return [sql`ST_AsEWKB(${planar})`];
      // Curves cannot be simplified.
      const simple = sql`CASE WHEN ST_GeometryType(${planar}) IN (${STRAIGHT})
        THEN ST_Simplify(ST_Force2D(${planar}), ${bind(tolerance)}, true) END`;
      return [sql`ST_AsEWKB(COALESCE(${simple}, ${planar}))`];
    },
    decode: ([bytes]) => parseWkb(bytes as Uint8Array),
    write(geometry, srid) {
      const given = sql`ST_GeomFromEWKB(${parameter(formatWkb(geometry, srid))})`;
      const curved = /curve|multisurface/i.test(kind) ? sql`ST_ForceCurve(${given})` : given;
      return ordinates ? sql`${raw(FORCE[ordinates])}(${curved})` : curved;
    },
    intersectsBoxes: (boxes, srid) =>
      junction(
        "OR",
        boxes.map((box) => intersectsBox(box, srid)),
      ),
    extent: SIDES.map((side) => sql`ST_${raw(side)}(ST_Extent(${planar}))`),
    estimate: async (session) => (table && !isGeography ? estimate(session, table, name) : undefined),
  };
}

async function estimate(session: Session, table: TableName, column: string): Promise<Envelope | undefined> {
  const [schema, name] = [table.schema, table.name].map((part) => sql`${parameter(part)}::text`);
  const [row] = await queryText(
    session,
    sql`SELECT ${joined(SIDES.map((side) => sql`ST_${raw(side)}(box)`))} FROM (
      SELECT ST_EstimatedExtent(${schema}, ${name}, ${parameter(column)}::text) AS box
      FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
      WHERE n.nspname = ${schema} AND c.relname = ${name} AND c.reltuples > ${raw(ESTIMATED_ROWS)} OFFSET 0) estimate`,
  );
  return envelopeIn(row);
}
