// Builds the `SELECT` statement for the features of a table, and decodes its rows.
import { InputError } from "../../base/errors.ts";
import type { Scope, Value } from "../../filter/expression.ts";
import { hasParts, type Geometry } from "../../geometry/geometry.ts";
import type { Ordering } from "../capabilities.ts";
import { isFeatureId, RowFeature, type FeatureId } from "../row.ts";
import type { Feature } from "../source.ts";
import type { RunQuery, Tuple } from "./session.ts";
import { joined, raw, sql, type Sql } from "./statement.ts";
import type { Table } from "./table.ts";
import { decodeValue } from "./values.ts";
import { VIEW } from "./view.ts";

export interface Select {
  readonly where: Sql;
  readonly columns: readonly number[];
  /** Every field in the order must have a `sortKey`. */
  readonly order?: readonly Ordering[];
  readonly offset?: number;
  readonly limit?: number;
  /** Set when the features are only drawn. Finer detail may then be dropped, and ids need not be stable. */
  readonly tolerance?: number | undefined;
  readonly env?: Scope["env"];
  readonly signal?: AbortSignal | undefined;
}

const POSITION = raw("tilepress_position");

/** Yields the features in batches. Features that tie in `order` come in the order of the key. */
export async function* selectFeatures(table: Table, runQuery: RunQuery, select: Select): AsyncGenerator<Feature[]> {
  const { dialect, fields, key, rowId } = table;
  const { where, order = [], offset = 0, limit = Infinity, tolerance, env, signal } = select;
  // Without a key, ids are row numbers. Numbering scans the whole table, so it is skipped for drawing.
  const isNumbered = key.length === 0 && tolerance === undefined;
  const columns = [...new Set([...key, ...select.columns])];
  const geometry = table.geometry.read(
    table.srid,
    tolerance && table.simplifies ? simplifyTolerance(tolerance) : undefined,
  );
  const selected = [...geometry, ...columns.map((column) => fields[column].read), ...(isNumbered ? [POSITION] : [])];
  const keys = [
    ...order.map(({ column, descending }) => dialect.order(fields[column].sortKey as Sql, descending)),
    ...key.map((column) => dialect.quote(fields[column].name)),
    ...(isNumbered ? [POSITION] : rowId ? [rowId] : []),
  ];
  const from = isNumbered ? numbered(table, env) : table.from(env);
  const orderBy = keys.length > 0 ? sql` ORDER BY ${joined(keys)}` : [];
  const statement = sql`SELECT ${selectList(selected)} FROM ${from} WHERE ${where}${orderBy}${dialect.page(offset, limit)}`;

  let position = 0;
  function featureOf(row: Tuple): Feature {
    const values: Value[] = [];
    columns.forEach((column, at) => (values[column] = decodeValue(row[geometry.length + at], fields[column].type)));
    const id =
      key.length > 0 ? idOf(key.map((column) => values[column])) : isNumbered ? Number(row.at(-1)) : position++;
    return new RowFeature({ geometry: geometryOf(row, id, table), values }, id);
  }
  for await (const rows of runQuery(statement, signal)) yield rows.map(featureOf);
}

/** Aliases each expression. Otherwise `ORDER BY` could mistake a column for the expression that reads it. */
export function selectList(selected: readonly Sql[]): Sql {
  return joined(selected.map((expression, at) => sql`${expression} AS tilepress_${raw(at)}`));
}

/** The parts of a key of several columns are joined by dots, as in GeoServer. */
export function idOf(parts: readonly Value[]): FeatureId {
  return parts.length === 1 && isFeatureId(parts[0]) ? parts[0] : parts.map(textOf).join(".");
}

function textOf(value: Value): string {
  return value instanceof Uint8Array ? Buffer.from(value).toString("hex") : String(value ?? "");
}

function numbered({ name, from, rowId, dialect }: Table, env: Scope["env"]): Sql {
  const position = sql`ROW_NUMBER() OVER (${rowId ? sql`ORDER BY ${rowId}` : (dialect.anyOrder ?? [])}) - 1`;
  return sql`(SELECT ${name ? from() : VIEW}.*, ${position} AS ${POSITION} FROM ${from(env)}) tilepress_rows`;
}

/** Returns at most a quarter of a pixel, as a power of two, so that neighbouring tiles get the same vertices. */
function simplifyTolerance(tolerance: number): number {
  return 2 ** Math.floor(Math.log2(tolerance / 4));
}

function geometryOf(row: Tuple, id: FeatureId, table: Table): Geometry | null {
  if (row[0] === null) return null;
  try {
    const { geometry, srid } = table.geometry.decode(row);
    if (!geometry || (hasParts(geometry) ? geometry.parts : geometry.xy).length === 0) return null;
    if (srid && table.srid && srid !== table.srid) {
      throw new InputError(`its SRID is ${srid}, and that of the others is ${table.srid}`);
    }
    return geometry;
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`feature ${id}: ${error.reason}`, { fault: error.fault })
      : error;
  }
}
