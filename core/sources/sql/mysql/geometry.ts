// The SQL that reads, writes and searches a geometry column of MariaDB or MySQL.
import { rectangleOf } from "../../../geometry/build.ts";
import { growEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import type { Geometry, GeometryType } from "../../../geometry/geometry.ts";
import { formatWkb } from "../../../geometry/wkb-writer.ts";
import { parseWkb } from "../../../geometry/wkb.ts";
import type { GeometryField } from "../dialect.ts";
import { isLocal } from "../standard.ts";
import { joined, junction, parameter, raw, sql, type Sql } from "../statement.ts";
import { quote } from "./fields.ts";

/** A table whose primary key is one column. */
interface Keyed {
  readonly from: Sql;
  readonly key: Sql;
}

export function geometryOf(
  name: string,
  type: GeometryType | undefined,
  isMariaDb: boolean,
  keyed?: Keyed,
): GeometryField {
  const column = quote(name);
  // MySQL follows EPSG in putting latitude first, unless it is told not to.
  const axisOrder = isMariaDb ? [] : sql`, 'axis-order=long-lat'`;
  const write = (geometry: Geometry, srid: number): Sql =>
    sql`ST_GeomFromWKB(${parameter(Buffer.from(formatWkb(geometry)))}, ${raw(srid)}${axisOrder})`;

  function intersectsBoxes(boxes: readonly Envelope[], srid: number): Sql | undefined {
    // In a geographic CRS, MySQL tests boxes on the globe and refuses coordinates beyond it. Most such CRSs have an
    // EPSG code in the 4000s.
    const isAngular = (box: Envelope): boolean =>
      (srid >= 4000 && srid < 5000) || box.every((side) => Math.abs(side) < 720);
    if (!isMariaDb && srid !== 0 && boxes.some((box) => isAngular(box) && !isLocal(box))) return undefined;
    const tests = boxes.map((box) => sql`MBRIntersects(${column}, ${write(rectangleOf(withArea(box)), srid)})`);
    if (tests.length === 1 || !keyed) return junction("OR", tests);
    // The spatial index is not used for conditions joined by OR, so each box gets a query of its own.
    const found = tests.map((test) => sql`SELECT ${keyed.key} FROM ${keyed.from} WHERE ${test}`);
    return sql`${keyed.key} IN (SELECT ${keyed.key} FROM (${joined(found, " UNION ")}) tilepress_near)`;
  }

  /** An envelope's first corner is its minimum, and its third is its maximum. In MySQL it may be a line or a point. */
  function side(ordinate: "X" | "Y", isLeast: boolean): Sql {
    const envelope = isMariaDb ? sql`ST_Envelope(${column})` : sql`ST_Envelope(ST_SRID(${column}, 0))`;
    const ofRing = sql`ST_PointN(ST_ExteriorRing(${envelope}), ${raw(isLeast ? 1 : 3)})`;
    const corner = isMariaDb
      ? ofRing
      : sql`CASE ST_GeometryType(${envelope}) WHEN 'POLYGON' THEN ${ofRing} WHEN 'POINT' THEN ${envelope}
          WHEN 'LINESTRING' THEN ST_PointN(${envelope}, ${raw(isLeast ? 1 : 2)}) END`;
    return sql`${raw(isLeast ? "MIN" : "MAX")}(CASE WHEN NOT ST_IsEmpty(${column}) THEN ST_${raw(ordinate)}(${corner}) END)`;
  }

  return {
    name,
    type,
    hasZ: false,
    hasM: false,
    read: () => [sql`ST_AsBinary(${column}${axisOrder})`, sql`ST_SRID(${column})`],
    decode: ([bytes, srid]) => ({ geometry: parseWkb(bytes as Uint8Array).geometry, srid: Number(srid) }),
    write,
    intersectsBoxes,
    extent: [side("X", true), side("Y", true), side("X", false), side("Y", false)],
  };
}

/** Grows a box slightly, since a rectangle with no width is an invalid polygon. */
function withArea(box: Envelope): Envelope {
  return growEnvelope(box, 1e-9 * Math.max(1, ...box.map(Math.abs)));
}
