// The dialect of PostgreSQL with PostGIS, and the catalogue queries that describe its tables.
import type { Dialect, Field, GeometryField, TableLayout, TableName } from "../dialect.ts";
import { queryText, type Session } from "../session.ts";
import { STANDARD } from "../standard.ts";
import { parameter, quoted, sql, type Sql } from "../statement.ts";
import { bind, fieldOf } from "./fields.ts";
import { geometryOf } from "./geometry.ts";

/**
 * Selects the primary key, or else a unique index without nulls. A materialized view cannot declare NOT NULL, so any of
 * its unique indexes is accepted.
 */
const KEY = sql`SELECT (i.indkey::int2[])[0:i.indnkeyatts - 1] AS columns FROM pg_index i
  WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL
  AND (c.relkind = 'm' OR NOT EXISTS (
    SELECT FROM pg_attribute part WHERE part.attrelid = c.oid AND part.attnum = ANY (i.indkey) AND NOT part.attnotnull
    AND NOT i.indisprimary))
  ORDER BY i.indisprimary DESC, i.indexrelid LIMIT 1`;

export const POSTGIS: Dialect = {
  ...STANDARD,
  bind,
  bindDouble: (value) => sql`${bind(value)}::float8`,
  // The parameter is untyped, so that it means UTC both to a column with a time zone and to a column without.
  bindTime: (timestamp) => parameter(`${timestamp}+00`),
  describe,
  async tables(session) {
    const rows = await queryText(
      session,
      sql`SELECT DISTINCT n.nspname, c.relname, pg_table_is_visible(c.oid)
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        JOIN pg_attribute a ON a.attrelid = c.oid AND NOT a.attisdropped
        JOIN pg_type t ON t.oid = a.atttypid LEFT JOIN pg_type base ON base.oid = t.typbasetype
        WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND COALESCE(base.typname, t.typname) IN ('geometry', 'geography')
        AND has_any_column_privilege(c.oid, 'SELECT')`,
    );
    return rows.map(([schema, name, visible]) => ({ schema, name, isVisible: visible === "t" }));
  },
  async crs(session, srid) {
    const [[authority, code, ...definitions] = ["EPSG", String(srid)]] = await queryText(
      session,
      sql`SELECT auth_name, auth_srid, srtext, proj4text FROM spatial_ref_sys WHERE srid = ${bind(srid)}`,
    );
    return [authority && code ? `${authority}:${code}` : "", ...definitions].filter(Boolean);
  },
};

async function describe(session: Session, from: Sql, table: TableName | undefined): Promise<TableLayout> {
  const columns = await session.columns(from);
  const [oids, modifiers] = [columns.map(({ type }) => type), columns.map(({ size }) => size)];
  const types = await queryText(
    session,
    sql`SELECT t.typname, format_type(t.oid, c.modifier), t.typcategory, getdatabaseencoding()
      FROM unnest(${parameter(oids)}::oid[], ${parameter(modifiers)}::int[]) WITH ORDINALITY c (oid, modifier, place)
      JOIN pg_type t ON t.oid = c.oid ORDER BY c.place`,
  );
  const { primaryKey, filled, isHeap } = await constraintsOf(session, table);
  const fields: Field[] = [];
  const geometries: GeometryField[] = [];
  columns.forEach(({ name }, at) => {
    const [type, declaration, category, encoding] = types[at];
    if (type === "geometry" || type === "geography") geometries.push(geometryOf(name, declaration, table));
    else {
      const traits = { type, declaration, isArray: category === "A", isUnicode: encoding === "UTF8" };
      fields.push({ ...fieldOf(name, traits), filled: filled.get(name) });
    }
  });
  return { fields, geometries, primaryKey, rowId: isHeap && primaryKey.length === 0 ? sql`ctid` : undefined };
}

async function constraintsOf(
  session: Session,
  table: TableName | undefined,
): Promise<{ primaryKey: string[]; filled: Map<string, Field["filled"]>; isHeap: boolean }> {
  const name = table && `${quoted(table.schema ?? "")}.${quoted(table.name)}`;
  const rows = name
    ? await queryText(
        session,
        sql`SELECT a.attname, array_position(k.columns, a.attnum), c.relkind,
            CASE WHEN a.attgenerated <> '' THEN 'always' WHEN a.atthasdef OR a.attidentity <> '' THEN 'by default' END
          FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
          LEFT JOIN LATERAL (${KEY}) k ON true
          WHERE c.oid = ${parameter(name)}::regclass ORDER BY 2`,
      )
    : [];
  return {
    primaryKey: rows.flatMap(([column, position]) => (position ? column : [])),
    filled: new Map(rows.map(([column, , , filled]) => [column, (filled || undefined) as Field["filled"]])),
    isHeap: rows.some(([, , kind]) => "rpm".includes(kind)),
  };
}
