// Presents a table as a feature source. Scans send their boxes and filters to the database, and whole queries are
// pushed down to it where it can answer them exactly.
import { inFile } from "../../base/errors.ts";
import { emptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { CapableSource, Pushdown, Selection } from "../capabilities.ts";
import { filterByBoxes } from "../row.ts";
import type { Feature, FeatureSource, Scan, Schema } from "../source.ts";
import { aggregateRows } from "./aggregate.ts";
import { selectFeatures, selectList } from "./select.ts";
import { collectRows, type RunQuery } from "./session.ts";
import { envelopeIn } from "./standard.ts";
import { junction, sql, type Sql } from "./statement.ts";
import type { Table } from "./table.ts";
import { conditionOf } from "./where.ts";

export type SourceDescription = Pick<FeatureSource, "name" | "version" | "live" | "schema" | "warnings">;

/** Boxes are clamped to this range, since PostGIS's index holds 32-bit floats. */
const MAX_ORDINATE = 1e30;

export function tableSource(description: SourceDescription, table: Table, runQuery: RunQuery): CapableSource {
  async function* scan(request: Scan): AsyncGenerator<readonly Feature[]> {
    const { filter, env, tolerance, signal, columns = table.fields.map((_, column) => column) } = request;
    const boxes = request.boxes && boxesToQuery(request, description.schema);
    if (boxes?.length === 0) return;
    try {
      const near = boxes && table.geometry.intersectsBoxes(boxes, table.srid);
      const where = junction("AND", [...(near ? [near] : []), conditionOf(filter, table, env).sql]);
      for await (const features of selectFeatures(table, runQuery, { where, columns, tolerance, env, signal })) {
        yield filterByBoxes(features, request);
      }
    } catch (error) {
      throw inFile(error, description.name);
    }
  }
  return {
    ...description,
    keyColumn: table.key.length === 1 ? table.key[0] : -1,
    pushdown: nativeQueries(table, runQuery),
    parameters: table.parameters,
    checkVariables: (env) => void table.from(env),
    scan,
  };
}

/** Resolves to the envelope of the matching rows, or to undefined if the database cannot compute it. */
export async function queryExtent(
  { geometry: { extent }, from }: Table,
  runQuery: RunQuery,
  where: Sql,
  signal?: AbortSignal,
): Promise<Envelope | undefined> {
  if (!extent) return undefined;
  const [row] = await collectRows(runQuery(sql`SELECT ${selectList(extent)} FROM ${from()} WHERE ${where}`, signal));
  return envelopeIn(row) ?? emptyEnvelope();
}

/** Each query returns undefined unless the database can test the whole filter exactly. */
function nativeQueries(table: Table, runQuery: RunQuery): Pushdown {
  function exactly({ filter }: Selection): Sql | undefined {
    const condition = conditionOf(filter, table);
    return condition.isExact ? condition.sql : undefined;
  }
  return {
    features(request) {
      const where = exactly(request);
      // Some dialects have no SQL for a page of no rows.
      if (!where || request.limit === 0) return undefined;
      if (!request.order.every(({ column }) => table.fields[column].sortKey)) return undefined;
      return selectFeatures(table, runQuery, { ...request, where });
    },
    async count(selection) {
      const where = exactly(selection);
      if (!where) return undefined;
      const [[count]] = await collectRows(
        runQuery(sql`SELECT COUNT(*) FROM ${table.from()} WHERE ${where}`, selection.signal),
      );
      return Number(count);
    },
    async bounds(selection) {
      const where = exactly(selection);
      return where && queryExtent(table, runQuery, where, selection.signal);
    },
    async aggregate(request) {
      const where = exactly(request);
      return where && aggregateRows(table, runQuery, where, request);
    },
  };
}

/**
 * Clamps the boxes, and adds boxes that find the features across the dateline. The envelope of such a feature is wider
 * than `wrapWidth`, so it crosses a multiple of `wrapWidth`, where a box of no width finds it.
 */
function boxesToQuery({ boxes = [], wrapWidth }: Scan, { envelope, geometryType }: Schema): Envelope[] {
  const asked = boxes
    .filter(([west, , east]) => west < Infinity && east > -Infinity)
    .map((box) => box.map((side) => Math.max(-MAX_ORDINATE, Math.min(MAX_ORDINATE, side))) as Envelope);
  if (wrapWidth === undefined || geometryType === "Point" || boxes.length === 0) return asked;
  const [west, , east] = envelope ?? [-wrapWidth, 0, wrapWidth];
  if (east - west <= wrapWidth) return asked;
  const south = Math.max(-MAX_ORDINATE, Math.min(...boxes.map((box) => box[1])));
  const north = Math.min(MAX_ORDINATE, Math.max(...boxes.map((box) => box[3])));
  // An estimated envelope extends a little beyond the data, which the 5 degrees allow for.
  const crossed = [-wrapWidth, 0, wrapWidth].filter((x) => x === 0 || (x > west + 5 && x < east - 5));
  return [...asked, ...crossed.map((x): Envelope => [x, south, x, north])];
}
