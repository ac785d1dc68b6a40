// Turns pieces of isolines into the polygons between them. The steps are: join the pieces of each value (join.ts,
// duplicates.ts, overlaps.ts); node the lines with the border, which divides the map into faces (subdivision.ts); infer
// the higher side of each line (slopes.ts); give each face its band of values (bands.ts); and merge the neighbouring
// faces of one band.
import { InputError } from "../../base/errors.ts";
import { rectangleOf } from "../../geometry/build.ts";
import { emptyEnvelope, expandToVertices, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry, Polygon } from "../../geometry/geometry.ts";
import { buildFaces, dissolve, faceAt, windingNumbers } from "../planar/faces.ts";
import { buildGraph } from "../planar/graph.ts";
import { intersectRegions, orientedRings } from "../planar/intersection.ts";
import { nodeRuns } from "../planar/noding.ts";
import type { Run } from "../planar/runs.ts";
import { SegmentIndex } from "../planar/segment-index.ts";
import { bandsOf, type Band } from "./bands.ts";
import { danglingArcs, snapToBorder, type Isoline } from "./border.ts";
import { withoutExactDuplicates, withoutNearDuplicates } from "./duplicates.ts";
import { findCrossings, findGuesses, findLooseEnds, findMismatches } from "./find-problems.ts";
import { joinNear, joinTouching } from "./join.ts";
import { withoutFragments, withoutOverlaps } from "./overlaps.ts";
import type { IsolinePieces } from "./pieces.ts";
import type { AssemblyProblem } from "./problems.ts";
import { inferSlopes } from "./slopes.ts";
import { faceEdgesOf, junctionsOf, type Subdivision } from "./subdivision.ts";

export interface AreaSettings {
  readonly tolerance?: number | undefined;
  /** Default: the envelope of the lines. */
  readonly border?: Geometry | undefined;
  readonly above?: readonly number[] | undefined;
  readonly below?: readonly number[] | undefined;
  readonly onProgress?: ((fraction: number) => void) | undefined;
}

/** A null `min` or `max` means that the area is unbounded on that side. */
export interface Area {
  readonly polygon: Polygon;
  readonly min: number | null;
  readonly max: number | null;
}

/** Coordinates that differ by less than this fraction of their magnitude differ only by rounding. */
const ROUNDING = 1e-12;
/** Each round removes one overlap at each end of a line. Where map sections meet at a corner, four lines overlap. */
const OVERLAP_ROUNDS = 8;
/** The progress to report once the lines are joined, and once they are noded. */
const [JOINED, NODED] = [0.55, 0.85];

export function assembleAreas(
  pieces: IsolinePieces,
  settings: AreaSettings,
): { areas: Area[]; problems: AssemblyProblem[] } {
  const { onProgress = () => undefined } = settings;
  const given = pieces.levels();
  const values = given.map(({ value }) => value);
  const all = given.flatMap(({ lines }) => lines);
  const extent = all.reduce((box, line) => expandToVertices(box, line, 0, line.length / 2), emptyEnvelope());
  const rounding = Math.max(...extent.map(Math.abs)) * ROUNDING;
  const tolerance = Math.max(settings.tolerance ?? 0, rounding);
  const border = borderOf(settings.border, extent);

  let done = 0;
  const joined = given.map(({ lines }) => {
    onProgress((JOINED * done) / all.length);
    done += lines.length;
    return joinPieces(lines, border, rounding, tolerance);
  });
  const isolines = joined.flatMap((lines, level) => lines.map((xy) => ({ xy, level })));
  const subdivision = subdivide(isolines, border, tolerance, (fraction) =>
    onProgress(JOINED + (NODED - JOINED) * fraction),
  );
  const loose = findLooseEnds(joined, values, border, tolerance);
  if (loose.length === 0 && [...subdivision.faceEdges.values()].every(({ length }) => length === 0)) {
    throw new InputError(
      `no line divides the map: the lines lie in ${extent.join(", ")}, and the border in ${border.envelope.join(", ")}`,
    );
  }
  const slopes = inferSlopes(subdivision, knownFaces(subdivision, settings), tolerance);
  const bands = bandsOf(subdivision, slopes, values.length);
  const areas = areasIn(subdivision, bands, values);
  const inconsistencies = [
    findCrossings(subdivision, values),
    findMismatches(subdivision, bands, values, tolerance),
  ].flat();
  onProgress(1);
  return {
    areas,
    problems: [pieces.problems(), findGuesses(subdivision, slopes, values), loose, inconsistencies].flat(),
  };
}

/**
 * The polygons of a border may adjoin or overlap, as in an index of map sections. The border is the outline of their
 * union.
 */
function borderOf(given: Geometry | undefined, extent: Envelope): SegmentIndex {
  const parts = intersectRegions(orientedRings(given ?? rectangleOf(extent)));
  if (parts.length > 0) return new SegmentIndex(orientedRings({ type: "MultiPolygon", parts }));
  throw new InputError(given ? "the border encloses no area" : "the lines lie in one row, so give a border");
}

function joinPieces(pieces: readonly Run[], border: SegmentIndex, rounding: number, tolerance: number): Run[] {
  const touching = joinTouching(withoutExactDuplicates(pieces), rounding);
  let lines = joinNear(withoutNearDuplicates(touching, tolerance, border), tolerance, border);
  for (let round = 0; round < OVERLAP_ROUNDS; round++) {
    const trimmed = withoutOverlaps(withoutFragments(lines, tolerance, border), tolerance);
    const kept = new Set(trimmed);
    if (lines.every((line) => kept.has(line))) break;
    lines = joinNear(trimmed, tolerance, border);
  }
  return withoutNearDuplicates(joinNear(lines, tolerance, border, true), tolerance, border);
}

function subdivide(
  lines: readonly Isoline[],
  border: SegmentIndex,
  tolerance: number,
  onProgress: (fraction: number) => void,
): Subdivision {
  const { isolines, borderRuns } = snapToBorder(lines, border, tolerance);
  const noded = nodeRuns(isolines.map(({ xy }) => xy).concat(borderRuns), { onProgress });
  const dangling = danglingArcs(noded, isolines);
  const graph = buildGraph(noded, (arc) => !dangling.has(arc));
  const faces = buildFaces(graph);
  const windings = windingNumbers(graph, faces, (source) => source >= isolines.length);
  const inside = [...windings.keys()].filter((face) => windings[face] > 0);
  const faceEdges = new Map(inside.map((face) => [face, faceEdgesOf(graph, faces, isolines, face)]));
  return { graph, faces, isolines, faceEdges, junctions: junctionsOf(graph, isolines) };
}

function knownFaces(
  { graph, faces, faceEdges }: Subdivision,
  settings: AreaSettings,
): { face: number; isAbove: boolean }[] {
  return (["above", "below"] as const).flatMap((name) => {
    const point = settings[name];
    if (!point) return [];
    const face = faceAt(graph, faces.faceOfHalfEdge, point[0], point[1]);
    if (!faceEdges.has(face)) throw new InputError(`the point ${name}, ${point.join(", ")}, is outside the border`);
    return { face, isAbove: name === "above" };
  });
}

function areasIn({ graph, faces }: Subdivision, bands: ReadonlyMap<number, Band>, values: readonly number[]): Area[] {
  // Each band is encoded as one number, which sorts as the bands do.
  const base = values.length + 1;
  const labels = faces.cycles.map((_, face) => {
    const band = bands.get(face);
    return band ? (band.lower + 1) * base + band.upper : -1;
  });
  return dissolve(graph, faces, labels)
    .sort((a, b) => a.label - b.label)
    .map(({ polygon, label }) => ({
      polygon,
      min: values[Math.floor(label / base) - 1] ?? null,
      max: values[label % base] ?? null,
    }));
}
