// The projection from any CRS to any other. It finds the copies of the world that the window shows, the boxes to query
// in the source's CRS, and the size of a pixel in source units.
import type { Crs } from "../../../crs/crs.ts";
import { operationBetween } from "../../../crs/operation.ts";
import { projectBox } from "../../../crs/project-box.ts";
import {
  envelopesIntersect,
  growEnvelope,
  intersectionOfEnvelopes,
  type Envelope,
} from "../../../geometry/envelope.ts";
import type { View } from "../../view.ts";
import { checkWorldCopies, wideFeatureBox, type Projection } from "../projection.ts";
import { MeshProjector } from "./mesh-projector.ts";
import { VISIBLE } from "./mesh.ts";
import { reprojectionOf, type Reprojection } from "./reprojection.ts";

/** Detail is kept where the map enlarges the data by up to this factor, as Web Mercator does at its edge. */
const MAX_ENLARGEMENT = 12;
/** The pixels that are added around the window, to allow for the errors of the inverse formulas and of the mesh. */
const QUERY_BUFFER = 2;

/** `data` is the envelope of the source's features. */
export function meshProjection(
  source: Crs,
  data: Readonly<Envelope>,
  view: View,
  window: Readonly<Envelope>,
): Projection {
  const reprojection = reprojectionOf(source, view.crs);
  const { worldX, worldY, resolutionX, resolutionY } = view;
  const [left, top, right, bottom] = growEnvelope(window, QUERY_BUFFER);
  const mapWindow: Envelope = [
    (left + worldX) * resolutionX,
    -(bottom + worldY) * resolutionY,
    (right + worldX) * resolutionX,
    -(top + worldY) * resolutionY,
  ];
  const projectors = worldShiftsOf(reprojection, mapWindow).map(
    (shift) => new MeshProjector(reprojection, view, shift),
  );
  const wrapWidth = source.geographic && data[2] - data[0] > 180 ? 180 : undefined;
  const degrees = operationBetween(view.crs, source).boxInTargetDegrees(mapWindow);
  const wanted = projectBox(reprojection.operation.source, degrees);
  const boxes = wanted.flatMap((box) => copiesOver(data, box, reprojection.operation.source.worldWidth));
  if (wrapWidth !== undefined && wanted.length > 0) boxes.push(wideFeatureBox(degrees));
  const enlargement = enlargementOf(reprojection, data, source.metresPerUnit / view.crs.metresPerUnit);
  return { boxes, wrapWidth, unitsPerPixel: Math.min(resolutionX, resolutionY) / enlargement, projectors };
}

/** Returns the x offset of each copy of the world that the window shows. */
function worldShiftsOf({ operation, world }: Reprojection, mapWindow: Readonly<Envelope>): number[] {
  const { worldWidth } = operation.target;
  if (worldWidth === undefined) return [0];
  const first = Math.ceil((mapWindow[0] - world[2]) / worldWidth);
  const last = Math.floor((mapWindow[2] - world[0]) / worldWidth);
  checkWorldCopies(last - first);
  return Array.from({ length: last - first + 1 }, (_, copy) => (first + copy) * worldWidth);
}

/**
 * Returns the copies of a box that meet the data, which may be in another copy of the world, as longitudes 0 to 360
 * are.
 */
function copiesOver(data: Readonly<Envelope>, box: Readonly<Envelope>, worldWidth: number | undefined): Envelope[] {
  const shifts = worldWidth === undefined ? [0] : [-worldWidth, 0, worldWidth];
  // The cells of a global grid extend a little past the poles.
  const isPolar = (y: number): boolean => worldWidth === 360 && Math.abs(y) >= 90;
  const [south, north] = [box[1], box[3]].map((y) => (isPolar(y) ? Math.sign(y) * 91 : y));
  return shifts
    .map((shift): Envelope => [box[0] + shift, south, box[2] + shift, north])
    .filter((copy) => envelopesIntersect(copy, data));
}

/**
 * Estimates the most target units that one source unit becomes, from 5 by 5 samples of the data's envelope. The result
 * is rounded up in coarse steps, so that an edit of the data seldom changes it.
 */
function enlargementOf({ sourceMesh: { exact } }: Reprojection, data: Readonly<Envelope>, nominal: number): number {
  const [west, south, east, north] = intersectionOfEnvelopes(data, growEnvelope([0, 0, 0, 0], exact.halfExtent));
  const step = exact.degree / 1000;
  const [here, there] = [new Float64Array(2), new Float64Array(2)];
  let most = 0;
  for (let node = 0; node < 25; node++) {
    const x = west + ((east - west) * ((node % 5) + 0.1)) / 4.2;
    const y = south + ((north - south) * (Math.floor(node / 5) + 0.1)) / 4.2;
    if (exact.transform(x, y, here) !== VISIBLE) continue;
    for (const [across, up] of [
      [step, 0],
      [0, step],
    ]) {
      if (exact.transform(x + across, y + up, there) !== VISIBLE) continue;
      most = Math.max(most, Math.hypot(there[0] - here[0], there[1] - here[1]) / step / nominal);
    }
  }
  const stepped = Math.SQRT2 ** Math.ceil(2 * Math.log2(most * 1.01));
  return nominal * (most > 0 ? Math.min(MAX_ENLARGEMENT, stepped) : MAX_ENLARGEMENT);
}
