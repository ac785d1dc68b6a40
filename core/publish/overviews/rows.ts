// Turns one feature into the rows of an overview: either a single simplified row, or one row for each piece of a large
// geometry. core/render/query/overview-source.ts joins the pieces again.
import { unwrapGeometry } from "../../crs/dateline.ts";
import type { Value } from "../../filter/expression.ts";
import { joinRuns } from "../../geometry/build.ts";
import { hasParts, simpleParts, type Geometry, type Lines, type Polygon } from "../../geometry/geometry.ts";
import { vertexCount } from "../../geometry/measures.ts";
import type { Row } from "../../sources/row.ts";
import { cutIntoPieces, PIECE_VERTICES } from "./cut.ts";
import { generalise, type DetailLevel } from "./generalise.ts";
import { withoutHiddenRings } from "./hidden-rings.ts";
import { cleanRunsOf, joinCuts, type RunWithCuts } from "./run.ts";

/** Labels and dashes move with any change of a line, so `wholeRow` simplifies only geometries with more vertices. */
const MAX_UNSIMPLIFIED_VERTICES = 128;

/** Returns a single row, whose geometry keeps all its parts. */
export function wholeRow(geometry: Geometry, values: readonly Value[], detail: DetailLevel): Row {
  return {
    geometry: vertexCount(geometry) <= MAX_UNSIMPLIFIED_VERTICES ? geometry : generalised(geometry, detail),
    values,
  };
}

/**
 * Returns a row for each piece of the geometry. The pieces of a cut geometry hold `number` in the first of
 * `PIECE_COLUMNS`.
 */
export function pieceRows(geometry: Geometry, values: readonly Value[], detail: DetailLevel, number: number): Row[] {
  if (vertexCount(geometry) <= PIECE_VERTICES) return [{ geometry: generalised(geometry, detail), values }];
  const rows: Row[] = [];
  const lines: RunWithCuts[] = [];
  const rings: RunWithCuts[] = [];
  for (const part of simpleParts(geometry)) {
    if (!hasOutline(part)) {
      rows.push({ geometry: part, values: [...values, number] });
      continue;
    }
    const runs = part.type === "Polygon" ? rings : lines;
    for (const run of cleanRunsOf(detail.geographic ? unwrapGeometry(part) : part)) runs.push(run);
  }
  const shown = detail.thinned ? withoutHiddenRings(rings, detail) : rings;
  const simpleRings = shown.map((ring) => generalise(ring, true, detail));
  const simpleLines = lines.map((line) => generalise(line, false, detail));
  for (const piece of cutIntoPieces(simpleRings, true)) {
    rows.push({
      geometry: { type: "Polygon", ...joined(piece) },
      values: [...values, number, joinCuts(piece) ?? null],
    });
  }
  for (const piece of cutIntoPieces(simpleLines, false)) {
    rows.push({ geometry: { type: "MultiLineString", ...joined(piece) }, values: [...values, number] });
  }
  return rows;
}

function hasOutline(geometry: Geometry): geometry is Lines | Polygon {
  return geometry.type === "Polygon" || geometry.type === "LineString" || geometry.type === "MultiLineString";
}

function generalised<Shape extends Geometry>(geometry: Shape, detail: DetailLevel): Shape {
  if (detail.pixel === 0) return geometry;
  if (hasParts(geometry)) return { ...geometry, parts: geometry.parts.map((part) => generalised(part, detail)) };
  if (!hasOutline(geometry)) return geometry;
  const runs = cleanRunsOf(geometry).map((run) => generalise(run, geometry.type === "Polygon", detail));
  return { type: geometry.type, ...joined(runs) } as Shape;
}

function joined(runs: readonly RunWithCuts[]): Pick<Lines, "xy" | "ends"> {
  return runs.length === 1 ? { xy: runs[0].xy } : joinRuns(runs.map(({ xy }) => xy));
}
