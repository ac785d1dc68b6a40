// Opens a table of a database server or a GeoPackage as a feature source: finds the database, inspects the table, and
// builds its schema.
import { inFile } from "../../base/errors.ts";
import { emptyEnvelope, isEmptyEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { Storage } from "../../storage/storage.ts";
import type { CapableSource } from "../capabilities.ts";
import type { OpenOptions } from "../open.ts";
import { parseReference, type FileReference, type SchemeReference } from "../reference.ts";
import { hashSource } from "../source-files.ts";
import type { Schema } from "../source.ts";
import { selectFeatures } from "./select.ts";
import { collectRows, queriesOn, type Database, type RunQuery, type Session } from "./session.ts";
import { queryExtent, tableSource, type SourceDescription } from "./source.ts";
import { sql } from "./statement.ts";
import { checkTableOptions, findTable, type Table, type TableOptions } from "./table.ts";
import { conditionOf } from "./where.ts";

/** The database that a reference names, and the table in it. */
export interface TableLocation extends Omit<SourceDescription, "name" | "schema"> {
  readonly database: Database;
  readonly table: string | undefined;
}

const SAMPLE_ROWS = 1000;

/** Opens `db:<connection>/<table>` or `<file>.gpkg[#<table>]`. No connection is held between queries. */
export async function openTable(storage: Storage, reference: string, settings: OpenOptions): Promise<CapableSource> {
  const named = (error: unknown): Promise<never> => Promise.reject(inFile(error, reference));
  const location = await locate(storage, reference, settings).catch(named);
  const { database } = location;
  const { table, description } = await inspect(location, reference, settings).catch(async (error: unknown) => {
    await database.close();
    return named(error);
  });
  return {
    ...tableSource(description, table, queriesOn(database)),
    begin: async () => (await import("./editor.ts")).editTable(description, table, database).catch(named),
    close: () => database.close(),
  };
}

async function inspect(
  { database, table: wanted, ...facts }: TableLocation,
  name: string,
  settings: OpenOptions,
): Promise<{ table: Table; description: SourceDescription }> {
  const options = checkTableOptions(settings.options);
  const session = await database.begin("read", settings.signal);
  try {
    const table = await findTable(session, wanted, options, facts.live && !settings.thorough ? SAMPLE_ROWS : Infinity);
    // The bounds and the count may each scan the table, so they are read only when needed. A map, which passes
    // `derived`, needs the bounds. A progress report needs the count.
    const schema = await readSchema(session, table, options, facts.live === true && settings.derived !== undefined);
    const counted = settings.onProgress && (await collectRows(session.rows(sql`SELECT COUNT(*) FROM ${table.from()}`)));
    return { table, description: { ...facts, name, schema: { ...schema, count: counted && Number(counted[0][0]) } } };
  } finally {
    await session.end("ROLLBACK");
  }
}

async function locate(storage: Storage, reference: string, settings: OpenOptions): Promise<TableLocation> {
  const parsed = parseReference(reference);
  if (parsed.kind !== "db") {
    return (await import("./geopackage/open.ts")).openGeoPackage(storage, reference, parsed as FileReference, settings);
  }
  const [connection, table] = (parsed as SchemeReference).rest.split(/\/(.*)/s);
  const database = (await import("./servers.ts")).openServer(connection);
  return { database, table: table || undefined, live: true, version: hashSource([reference, settings.options ?? {}]) };
}

async function readSchema(
  session: Session,
  table: Table,
  options: TableOptions,
  needsBounds: boolean,
): Promise<Schema> {
  const { fields, geometry, srid, hasZ, hasM } = table;
  const crs = srid > 0 ? await session.dialect.crs(session, srid) : [];
  const given = options.bounds as Envelope | undefined;
  // If the table has no CRS, the bounds tell whether its coordinates can be degrees.
  const envelope = given ?? (needsBounds || crs.length === 0 ? await readBounds(session, table) : undefined);
  return {
    columns: fields.map(({ name, type }) => ({ name, type })),
    geometryType: geometry.type,
    hasZ,
    hasM,
    crs,
    envelope: envelope && !isEmptyEnvelope(envelope) ? envelope : undefined,
  };
}

async function readBounds(session: Session, table: Table): Promise<Envelope> {
  const runQuery: RunQuery = (statement) => session.rows(statement);
  const where = conditionOf(undefined, table).sql;
  const known = (await table.geometry.estimate?.(session)) ?? (await queryExtent(table, runQuery, where));
  if (known) return known;
  let bounds = emptyEnvelope();
  for await (const features of selectFeatures(table, runQuery, { where, columns: [] })) {
    for (const feature of features) bounds = unionOfEnvelopes(bounds, feature.envelope(emptyEnvelope()));
  }
  return bounds;
}
