// Finds the table that a source names, checks the source's options, and describes the table's columns, key and CRS.
import * as v from "valibot";
import { InputError } from "../../base/errors.ts";
import { suggestion } from "../../base/suggestion.ts";
import type { Scope } from "../../filter/expression.ts";
import { requireColumn } from "../../filter/names.ts";
import { simpleParts } from "../../geometry/geometry.ts";
import { checkOptions } from "../options.ts";
import { idColumnOf } from "../row.ts";
import type { Dialect, Field, GeometryField, TableLayout, TableName } from "./dialect.ts";
import type { Session } from "./session.ts";
import { joined, sql, type Sql } from "./statement.ts";
import { VIEW_PARAMETERS, viewOf, type ViewParameter } from "./view.ts";

/** A table, a view or a user's query, as one layer of features. */
export interface Table {
  readonly dialect: Dialect;
  /** Undefined for a user's query (a SQL view). */
  readonly name: TableName | undefined;
  /** Returns the SQL that follows `FROM`. `env` holds the values for the parameters of a SQL view. */
  from(env?: Scope["env"]): Sql;
  /** The names of the variables that `from` reads, in lower case. */
  readonly parameters: readonly string[];
  readonly fields: readonly Field[];
  readonly geometry: GeometryField;
  /** The SRID of the geometries, or 0 if they have none. */
  readonly srid: number;
  readonly hasZ: boolean;
  readonly hasM: boolean;
  /** The indices of the fields that make up the id and give the order. If there are none, ids are row numbers. */
  readonly key: readonly number[];
  readonly rowId: Sql | undefined;
  /** The reason why the table cannot be edited, or undefined if it can be. */
  readonly readOnly: string | undefined;
  readonly simplifies: boolean;
}

export interface TableOptions {
  readonly geometry?: string | undefined;
  readonly key?: string | undefined;
  readonly sql?: string | undefined;
  readonly parameters?: Readonly<Record<string, ViewParameter>> | undefined;
  readonly bounds?: readonly number[] | undefined;
  readonly simplify?: boolean | undefined;
}

const OPTIONS = {
  geometry: v.optional(v.string()),
  key: v.optional(v.string()),
  sql: v.optional(v.string()),
  parameters: v.optional(VIEW_PARAMETERS),
  bounds: v.optional(v.pipe(v.array(v.pipe(v.number(), v.finite())), v.length(4, "give west, south, east and north"))),
  // The command line passes every option as text.
  simplify: v.optional(
    v.pipe(
      v.union([v.boolean(), v.picklist(["true", "false"])]),
      v.transform((given) => String(given) === "true"),
    ),
  ),
};

const LISTED_TABLES = 50;

export function checkTableOptions(given: unknown): TableOptions {
  const options = checkOptions(OPTIONS, given);
  if (options.parameters && options.sql === undefined) throw new InputError('the option "parameters" needs "sql"');
  return options;
}

/**
 * If `wanted` is undefined, the database must have exactly one table. Up to `sampleRows` rows are read to find what the
 * geometry column does not declare.
 */
export async function findTable(
  session: Session,
  wanted: string | undefined,
  options: TableOptions,
  sampleRows: number,
): Promise<Table> {
  const { dialect } = session;
  const name = options.sql === undefined ? chooseTable(await dialect.tables(session), wanted) : undefined;
  const from = name ? () => qualified(name, dialect) : viewOf(options.sql ?? "", options.parameters ?? {}, dialect);
  const layout = await dialect.describe(session, from(), name);
  const { fields, primaryKey, rowId } = layout;
  const geometry = chooseGeometry(layout, options.geometry);
  const declared = (options.key?.split(",") ?? primaryKey).map((part) => requireColumn(fields, part));
  const key = declared.length > 0 ? declared : [idColumnOf(fields)].filter((column) => column >= 0);
  const keyless = declared.length > 0 ? undefined : 'it has no primary key: name a unique column in the option "key"';
  return {
    dialect,
    name,
    from,
    parameters: Object.keys(options.parameters ?? {}).map((parameter) => parameter.toLowerCase()),
    fields,
    geometry,
    ...(await sampleCoordinates(session, from(), geometry, sampleRows)),
    key,
    rowId,
    readOnly: name ? (layout.readOnly ?? keyless) : "it is a query",
    simplifies: options.simplify ?? true,
  };
}

function qualified({ schema, name }: TableName, { quote }: Dialect): Sql {
  return schema === undefined ? quote(name) : sql`${quote(schema)}.${quote(name)}`;
}

/** The user's name is only compared with the names in the catalogue, and so never reaches the server. */
function chooseTable(tables: readonly TableName[], wanted: string | undefined): TableName {
  if (wanted === undefined && tables.length === 1) return tables[0];
  const namesOf = ({ schema, name, isVisible }: TableName): string[] => [
    ...(isVisible ? [name] : []),
    ...(schema === undefined ? [] : [`${schema}.${name}`]),
  ];
  for (const fold of [String, (text: string): string => text.toLowerCase()]) {
    const found = tables.filter((table) => wanted !== undefined && namesOf(table).map(fold).includes(fold(wanted)));
    if (found.length === 1) return found[0];
  }
  const names = tables.map((table) => namesOf(table)[0]).sort();
  if (names.length === 0) throw new InputError("has no table with a geometry column", { fault: "missing" });
  const listed = names.slice(0, LISTED_TABLES).join(", ") + (names.length > LISTED_TABLES ? ", …" : "");
  if (wanted === undefined) throw new InputError(`name one of its tables: ${listed}`);
  const hint = suggestion(wanted, names) || `: there are ${listed}`;
  throw new InputError(`there is no table "${wanted}" with a geometry column${hint}`, { fault: "missing" });
}

function chooseGeometry({ geometries }: TableLayout, wanted: string | undefined): GeometryField {
  if (geometries.length === 0) throw new InputError("has no geometry column");
  if (wanted === undefined) return geometries[0];
  const found =
    geometries.find(({ name }) => name === wanted) ??
    geometries.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (found) return found;
  throw new InputError(
    `has no geometry column "${wanted}": there are ${geometries.map(({ name }) => name).join(", ")}`,
  );
}

async function sampleCoordinates(
  session: Session,
  from: Sql,
  field: GeometryField,
  sampleRows: number,
): Promise<Pick<Table, "srid" | "hasZ" | "hasM">> {
  const { dialect } = session;
  const seen = { srid: 0, hasZ: false, hasM: false };
  if (field.srid === undefined || field.hasZ === undefined || field.hasM === undefined) {
    // If only the SRID is unknown, one row is enough.
    const page = dialect.page(0, field.hasZ === undefined || field.hasM === undefined ? sampleRows : 1);
    const sample = sql`SELECT ${joined(field.read(0))} FROM ${from} WHERE ${dialect.quote(field.name)} IS NOT NULL${page}`;
    for await (const rows of session.rows(sample)) {
      for (const { geometry, srid = 0 } of rows.map(field.decode)) {
        const parts = geometry ? simpleParts(geometry) : [];
        seen.srid ||= srid;
        seen.hasZ ||= parts.some(({ z }) => z);
        seen.hasM ||= parts.some(({ m }) => m);
      }
    }
  }
  return { srid: field.srid ?? seen.srid, hasZ: field.hasZ ?? seen.hasZ, hasM: field.hasM ?? seen.hasM };
}
