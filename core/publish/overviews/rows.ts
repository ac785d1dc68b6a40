import { unwrapGeometry } from "../../crs/dateline.ts";
import type { Value } from "../../filter/expression.ts";
import { joinRuns } from "../../geometry/build.ts";
import { hasParts, simpleParts, type Geometry, type Lines, type Polygon } from "../../geometry/geometry.ts";
import type { Row } from "../../sources/row.ts";
import { cutIntoPieces, PIECE_VERTICES } from "./cut.ts";
import { generalise, type Grain } from "./generalise.ts";
import { joinCuts, soundRunsOf, type Run } from "./run.ts";
import { withoutHiddenSpecks } from "./specks.ts";

/** Labels and dashes move with the least change of a line, so a geometry kept whole is only simplified if it is larger. */
const LEFT_ALONE = 128;

export function vertexCount(geometry: Geometry): number {
  return hasParts(geometry) ? geometry.parts.reduce((sum, part) => sum + vertexCount(part), 0) : geometry.xy.length / 2;
}

/** A geometry in one piece, with the parts that it had. */
export function wholeRow(geometry: Geometry, values: readonly Value[], grain: Grain): Row {
  return { geometry: vertexCount(geometry) <= LEFT_ALONE ? geometry : generalised(geometry, grain), values };
}

/** A geometry in as many pieces as it needs. They carry `number` in the first of `PIECE_COLUMNS`. */
export function pieceRows(geometry: Geometry, values: readonly Value[], grain: Grain, number: number): Row[] {
  if (vertexCount(geometry) <= PIECE_VERTICES) return [{ geometry: generalised(geometry, grain), values }];
  const rows: Row[] = [];
  const lines: Run[] = [];
  const rings: Run[] = [];
  for (const part of simpleParts(geometry)) {
    if (!hasOutline(part)) {
      rows.push({ geometry: part, values: [...values, number] });
      continue;
    }
    const runs = part.type === "Polygon" ? rings : lines;
    for (const run of soundRunsOf(grain.geographic ? unwrapGeometry(part) : part)) runs.push(run);
  }
  const shown = grain.thinned ? withoutHiddenSpecks(rings, grain) : rings;
  const simpleRings = shown.map((ring) => generalise(ring, true, grain));
  const simpleLines = lines.map((line) => generalise(line, false, grain));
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

function generalised<Shape extends Geometry>(geometry: Shape, grain: Grain): Shape {
  if (grain.pixel === 0) return geometry;
  if (hasParts(geometry)) return { ...geometry, parts: geometry.parts.map((part) => generalised(part, grain)) };
  if (!hasOutline(geometry)) return geometry;
  const runs = soundRunsOf(geometry).map((run) => generalise(run, geometry.type === "Polygon", grain));
  return { type: geometry.type, ...joined(runs) } as Shape;
}

function joined(runs: readonly Run[]): Pick<Lines, "xy" | "ends"> {
  return runs.length === 1 ? { xy: runs[0].xy } : joinRuns(runs.map(({ xy }) => xy));
}
