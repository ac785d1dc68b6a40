// The dialect of MariaDB, and of MySQL 8.0.17 or later.
import type { Dialect, Field, GeometryField, TableLayout, TableName } from "../dialect.ts";
import { queryText, type Session } from "../session.ts";
import { geometryTypeNamed, limitAndOffset, STANDARD } from "../standard.ts";
import { parameter, raw, sql, type Sql } from "../statement.ts";
import { bind, fieldOf, quote } from "./fields.ts";
import { geometryOf } from "./geometry.ts";

export function mysqlDialect(isMariaDb: boolean): Dialect {
  return {
    ...STANDARD,
    quote,
    bind,
    bindDouble: parameter,
    bindTime: (timestamp) => sql`CAST(${parameter(timestamp)} AS DATETIME(6))`,
    order: (key, descending) => sql`(${key}) IS NULL, ${key} ${raw(descending ? "DESC" : "ASC")}`,
    page: limitAndOffset,
    async tables(session) {
      const rows = await queryText(
        session,
        sql`SELECT table_name, data_type FROM information_schema.columns WHERE table_schema = DATABASE()`,
      );
      const names = new Set(rows.flatMap(([name, type]) => (isGeometry(type) ? name : [])));
      return [...names].map((name) => ({ name, isVisible: true }));
    },
    describe: (session, from, table) => describe(session, from, table, isMariaDb),
    crs: (session, srid) => (isMariaDb ? crsInMariaDb : crsInMySql)(session, srid),
  };
}

function isGeometry(type: string): boolean {
  return type === "geometry" || geometryTypeNamed(type) !== undefined;
}

async function describe(
  session: Session,
  from: Sql,
  table: TableName | undefined,
  isMariaDb: boolean,
): Promise<TableLayout> {
  const about = (view: string, columns: Sql, rest: Sql = []): Promise<string[][]> | string[][] =>
    table
      ? queryText(
          session,
          sql`SELECT ${columns} FROM information_schema.${raw(view)}
            WHERE table_schema = DATABASE() AND table_name = ${parameter(table.name)} ${rest}`,
        )
      : [];
  const declared = await about(
    "columns",
    sql`column_name, data_type, character_set_name, extra, column_default LIKE '%(%'`,
  );
  const unique = await about(
    "statistics",
    sql`index_name, column_name, nullable`,
    sql`AND non_unique = 0 ORDER BY index_name <> 'PRIMARY', index_name, seq_in_index`,
  );
  // Any unique index without nulls serves as the key, since GDAL makes its key unique but not primary.
  const [index] =
    unique.find(([name]) => unique.every(([other, column, nullable]) => other !== name || (column && !nullable))) ?? [];
  const primaryKey = unique.flatMap(([name, column]) => (name === index ? column : []));
  const [[engine] = []] = await about("tables", sql`engine`);

  const fields: Field[] = [];
  const geometries: GeometryField[] = [];
  for (const column of await session.columns(from)) {
    const [, type = column.type, characters, extra = "", hasDefault] =
      declared.find(([name]) => name === column.name) ?? [];
    if (isGeometry(type)) {
      const keyed = primaryKey.length === 1 ? { from, key: quote(primaryKey[0]) } : undefined;
      geometries.push(geometryOf(column.name, geometryTypeNamed(type), isMariaDb, keyed));
      continue;
    }
    // Only an expression counts as a default, since a constant default cannot generate keys.
    const isDefault = hasDefault === "1" || extra.includes("auto_increment");
    const filled = /(virtual|stored) generated/i.test(extra) ? "always" : isDefault ? "by default" : undefined;
    const isUnicode = characters === "utf8mb4" && /char|text/.test(type);
    fields.push({ ...fieldOf(column, { isMariaDb, isUnicode }), filled });
  }
  const lacksTransactions = /^(MyISAM|Aria|MEMORY|CSV|ARCHIVE|MRG_MyISAM)$/i.test(engine ?? "");
  const readOnly = lacksTransactions ? `its engine, ${engine}, has no transactions` : undefined;
  return { fields, geometries, primaryKey, readOnly };
}

/** MariaDB gives an SRID no meaning. GDAL defines its SRIDs in a table, and any other is taken as an EPSG code. */
async function crsInMariaDb(session: Session, srid: number): Promise<string[]> {
  const known = await queryText(
    session,
    sql`SELECT 1 FROM information_schema.columns
      WHERE table_schema = DATABASE() AND table_name = 'spatial_ref_sys' AND column_name = 'SRTEXT'`,
  );
  const [[definition] = []] =
    known.length > 0
      ? await queryText(session, sql`SELECT srtext FROM spatial_ref_sys WHERE srid = ${bind(srid)}`)
      : [];
  return [definition || `EPSG:${srid}`];
}

async function crsInMySql(session: Session, srid: number): Promise<string[]> {
  const [[authority, code, definition] = ["EPSG", String(srid)]] = await queryText(
    session,
    sql`SELECT organization, organization_coordsys_id, definition
      FROM information_schema.st_spatial_reference_systems WHERE srs_id = ${bind(srid)}`,
  );
  return [...(authority && code ? [`${authority}:${code}`] : []), ...(definition ? [definition] : [])];
}
