// Turns a user's `Where` (ids, ECQL filter, box and CRS) into one filter and boxes in the source's CRS.
import { InputError } from "../../base/errors.ts";
import { sameCoordinates, type Crs } from "../../crs/crs.ts";
import { crsOfData, resolveCrs } from "../../crs/lookup.ts";
import { createTransform, transformGeometry, transformToBoxes } from "../../crs/transform.ts";
import { compileFilter, NO_FEATURE } from "../../filter/compile.ts";
import { parseEcql } from "../../filter/ecql.ts";
import { literal, type Expression } from "../../filter/expression.ts";
import { filterInCrs } from "../../filter/in-crs.ts";
import { nodesOf } from "../../filter/inspect.ts";
import { rectangleOf } from "../../geometry/build.ts";
import { growEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Selection } from "../capabilities.ts";
import type { Feature, Schema } from "../source.ts";
import type { Where } from "./query.ts";

/** A `Where`, checked against one source. */
export interface QueryPlan {
  readonly selection: Selection;
  /** A test that no source can run itself: whether the reprojected geometry touches the box. */
  readonly residualFilter?: ((feature: Feature) => boolean) | undefined;
  /** Undefined if the result is in the source's CRS. */
  readonly reproject?: ((geometry: Geometry) => Geometry) | undefined;
}

/** A transformed box is computed from sample points, so it is padded by this fraction of its size. */
const BOX_PADDING = 0.02;

export async function planWhere(schema: Schema, { bbox, filter, ids, crs, signal }: Where): Promise<QueryPlan> {
  const conditions: Expression[] = [];
  if (ids) conditions.push({ kind: "id", ids: ids.map(String), exact: true });
  if (filter !== undefined) conditions.push(await parseFilter(filter, schema));
  const boxes = bbox && splitAtDateline(bbox as Envelope);
  const [from, to] = crs === undefined ? [] : await Promise.all([resolveSourceCrs(schema), resolveCrs(crs)]);
  if (!from || !to || sameCoordinates(from, to)) {
    if (boxes) conditions.push(intersectsBoxes(boxes));
    return { selection: { filter: allOf(conditions), boxes, signal } };
  }

  const transform = await createTransform(from, to);
  const reproject = (geometry: Geometry): Geometry => transformGeometry(geometry, transform);
  const selection = { filter: allOf(conditions), boxes: boxes && (await transformBoxes(from, boxes, to)), signal };
  const touches = boxes && compileFilter(intersectsBoxes(boxes), { columns: [] });
  const residualFilter = (feature: Feature): boolean => {
    const geometry = feature.geometry();
    const reprojected = geometry && reproject(geometry);
    return touches?.({ ...NO_FEATURE, geometry: () => reprojected }) ?? true;
  };
  return { selection, reproject, residualFilter: touches && residualFilter };
}

export async function resolveSourceCrs({ crs, envelope }: Schema): Promise<Crs> {
  return crsOfData(crs, envelope).catch((error: unknown) => {
    if (crs.length > 0 || !(error instanceof InputError)) throw error;
    throw new InputError(
      "has no CRS, and its coordinates are not degrees: name it with --source-crs, or the option crs",
    );
  });
}

async function parseFilter(text: string, schema: Schema): Promise<Expression> {
  try {
    const filter = parseEcql(text);
    compileFilter(filter, schema);
    const namesCrs = nodesOf(filter).some((node) => node.kind === "spatial" && (node.crs ?? node.units));
    return namesCrs ? await filterInCrs(filter, await resolveSourceCrs(schema)) : filter;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`in the filter, ${error.reason}`, { fault: error.fault });
  }
}

/** As in RFC 7946, a west that is greater than the east crosses 180 degrees. */
function splitAtDateline([west, south, east, north]: Envelope): Envelope[] {
  if (south > north) throw new InputError("the south of the bbox is greater than its north");
  if (west <= east) return [[west, south, east, north]];
  if (west > 180 || east < -180) throw new InputError("the west of the bbox is greater than its east");
  return [
    [west, south, 180, north],
    [-180, south, east, north],
  ];
}

function intersectsBoxes(boxes: readonly Envelope[]): Expression {
  const operands = boxes.map((box): Expression => ({
    kind: "spatial",
    relation: "intersects",
    left: { kind: "call", name: "geometry", args: [] },
    right: literal(rectangleOf(box)),
  }));
  return operands.length === 1 ? operands[0] : { kind: "or", operands };
}

function allOf(operands: Expression[]): Expression | undefined {
  return operands.length > 1 ? { kind: "and", operands } : operands[0];
}

/**
 * Returns boxes in `crs` that contain the given boxes, or undefined if that is unsure and every feature must be read.
 */
async function transformBoxes(crs: Crs, boxes: readonly Envelope[], given: Crs): Promise<Envelope[] | undefined> {
  const transformed = (await Promise.all(boxes.map((box) => transformToBoxes(box, given, crs)))).flat();
  const sizeOf = ([west, south, east, north]: Envelope): number => Math.max(east - west, north - south);
  // A projection folds over far from its area of use, so samples of a large box are not reliable.
  const isLocal = boxes.every((box) => sizeOf(box) * given.metresPerUnit < 2_000_000);
  if (!isLocal || transformed.length === 0) return undefined;
  return transformed.map((box) => growEnvelope(box, sizeOf(box) * BOX_PADDING + 1 / crs.metresPerUnit));
}
