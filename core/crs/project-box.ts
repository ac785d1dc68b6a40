// Projects and unprojects bounding boxes. The corners are not enough: edges curve, and a box may hold a pole or extend
// off the map. Boxes in degrees have longitudes relative to the central meridian, which may pass ±180.
import {
  emptyEnvelope,
  envelopeContains,
  envelopesIntersect,
  expandToVertices,
  growEnvelope,
  intersectionOfEnvelopes,
  isEmptyEnvelope,
  unionOfEnvelopes,
  type Envelope,
} from "../geometry/envelope.ts";
import { wrapLongitude } from "./dateline.ts";
import type { MapProjection } from "./definition.ts";
import { degreesBeyondHorizon, projectIfVisible, projectOntoHorizon } from "./projection.ts";
import { sampleEnvelope } from "./sampling.ts";

/** `searchDomain` stops dividing once it has more than this many cells, and includes them all in its result. */
const MAX_CELLS = 96;

const point = new Float64Array(2);

/**
 * Like `projection.inverse`, but returns false for a point off the map, which it detects by projecting the result
 * again. `tolerance` is in the projection's units.
 */
export function unprojectIfOnMap(
  projection: MapProjection,
  x: number,
  y: number,
  tolerance: number,
  out: Float64Array,
): boolean {
  if (!projection.inverse(x, y, out)) return false;
  if (!projectIfVisible(projection, wrapLongitude(out[0]), out[1], point)) return false;
  return (
    Math.abs(point[1] - y) <= tolerance && (projection.worldWidth !== undefined || Math.abs(point[0] - x) <= tolerance)
  );
}

/** Returns a box in degrees that contains everything visible in a projected box. It is empty if that is off the map. */
export function unprojectBox(projection: MapProjection, box: Readonly<Envelope>): Envelope {
  if (projection.worldWidth !== undefined) return unprojectCylindricalBox(projection, box);
  const tolerance = Math.max(box[2] - box[0], box[3] - box[1]) / 200 + 0.01;
  const centre = new Float64Array(2);
  if (!unprojectIfOnMap(projection, (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, tolerance, centre))
    return searchDomain(projection, box);
  const middle = centre[0];
  let isOnMap = true;
  const degrees = sampleEnvelope(box, 4, (x, y, out) => {
    isOnMap &&= unprojectIfOnMap(projection, x, y, tolerance, out);
    out[0] = middle + wrapLongitude(out[0] - middle);
    return isOnMap;
  });
  if (!isOnMap) return searchDomain(projection, box);
  // A box that contains a pole contains every longitude.
  for (const pole of [-90, 90]) {
    if (
      !projectIfVisible(projection, 0, pole, point) ||
      !envelopesIntersect(box, [point[0], point[1], point[0], point[1]])
    )
      continue;
    return unionOfEnvelopes([-180, pole, 180, pole], [0, degrees[1], 0, degrees[3]]);
  }
  return degrees;
}

function unprojectCylindricalBox(projection: MapProjection, box: Readonly<Envelope>): Envelope {
  const [lobe] = projection.domain.lobes;
  const [south, north] = [lobe[1], lobe[3]].map((latitude) =>
    projection.forward(0, latitude, point) ? point[1] : NaN,
  );
  const degrees = emptyEnvelope();
  if (!(box[1] <= north && box[3] >= south)) return degrees;
  for (const [x, y, edge] of [
    [box[0], box[1], box[1] <= south ? lobe[1] : undefined],
    [box[2], box[3], box[3] >= north ? lobe[3] : undefined],
  ] as const) {
    if (!projection.inverse(x, edge === undefined ? y : (south + north) / 2, point)) continue;
    point[1] = edge ?? point[1];
    expandToVertices(degrees, point, 0, 1);
  }
  return degrees;
}

/**
 * Unprojects a box that extends off the map, where the inverse is meaningless. It divides the domain into ever smaller
 * cells, and keeps the cells whose projection may meet the box.
 */
function searchDomain(projection: MapProjection, box: Readonly<Envelope>): Envelope {
  const fine = Math.max(box[2] - box[0], box[3] - box[1]) / 8;
  let found = emptyEnvelope();
  let cells = projection.domain.lobes.flatMap((lobe) => splitInHalf(lobe, 0).flatMap((half) => splitInHalf(half, 1)));
  for (let round = 0; round < 64 && cells.length > 0 && cells.length <= MAX_CELLS; round++) {
    cells = cells.flatMap((cell) => {
      const { image, width, height } = measureCell(projection, cell);
      const isLarge = Math.max(cell[2] - cell[0], cell[3] - cell[1]) > 50;
      if (isLarge) return splitInHalf(cell, cell[2] - cell[0] > cell[3] - cell[1] ? 0 : 1);
      if (!envelopesIntersect(image, box)) return [];
      const isInside = envelopeContains(box, image);
      if (!isInside && Math.max(width, height) > fine) return splitInHalf(cell, width > height ? 0 : 1);
      found = unionOfEnvelopes(found, cell);
      return [];
    });
  }
  return cells.reduce(unionOfEnvelopes, found);
}

function splitInHalf(cell: Readonly<Envelope>, axis: 0 | 1): Envelope[] {
  const [low, high]: Envelope[] = [[...cell], [...cell]];
  low[axis + 2] = high[axis] = (cell[axis] + cell[axis + 2]) / 2;
  return [low, high];
}

/** Returns a box around the projected cell, and the projected lengths of the cell's longest parallel and meridian. */
function measureCell(
  projection: MapProjection,
  cell: Readonly<Envelope>,
): { image: Envelope; width: number; height: number } {
  const [across, up] = [(cell[2] - cell[0]) / 2, (cell[3] - cell[1]) / 2];
  const isHidden = degreesBeyondHorizon(projection.domain, cell[0] + across, cell[1] + up) > across + up;
  if (isHidden) return { image: emptyEnvelope(), width: 0, height: 0 };
  const xy = new Float64Array(18).fill(NaN);
  for (let node = 0; node < 9; node++) {
    if (projectOrClampToHorizon(projection, cell[0] + (node % 3) * across, cell[1] + Math.floor(node / 3) * up, point))
      xy.set(point, node * 2);
  }
  const length = (a: number, b: number): number =>
    Math.hypot(xy[a * 2] - xy[b * 2], xy[a * 2 + 1] - xy[b * 2 + 1]) || 0;
  const width = Math.max(...[0, 3, 6].map((node) => length(node, node + 1) + length(node + 1, node + 2)));
  const height = Math.max(...[0, 1, 2].map((node) => length(node, node + 3) + length(node + 3, node + 6)));
  return {
    image: growEnvelope(expandToVertices(emptyEnvelope(), xy, 0, 9), Math.max(width, height) / 8),
    width,
    height,
  };
}

function projectOrClampToHorizon(
  projection: MapProjection,
  longitude: number,
  latitude: number,
  out: Float64Array,
): boolean {
  const isHidden = degreesBeyondHorizon(projection.domain, longitude, latitude) > 0;
  return isHidden
    ? projectOntoHorizon(projection, longitude, latitude, out)
    : projection.forward(longitude, latitude, out);
}

/**
 * Projects the visible part of a box in degrees. Returns one box for each lobe of the domain that it meets, on each
 * side of the meridian opposite the centre.
 */
export function projectBox(projection: MapProjection, degrees: Readonly<Envelope>): Envelope[] {
  if (isEmptyEnvelope(degrees)) return [];
  const spansWorld = degrees[2] - degrees[0] >= 360 - 1e-9;
  const firstShift = -360 * Math.floor((degrees[0] + 180) / 360);
  const copies: Envelope[] = spansWorld
    ? [[-180, degrees[1], 180, degrees[3]]]
    : [firstShift, firstShift - 360].map((shift) => [degrees[0] + shift, degrees[1], degrees[2] + shift, degrees[3]]);
  return copies
    .filter((copy) => copy[2] > -180 + 1e-9 || copy === copies[0])
    .flatMap((copy) => projection.domain.lobes.map((lobe) => intersectionOfEnvelopes(copy, lobe)))
    .filter((part) => !isEmptyEnvelope(part))
    .map((part) => {
      const steps =
        projection.worldWidth === undefined ? Math.ceil(Math.max(part[2] - part[0], part[3] - part[1]) / 15) + 1 : 0;
      return sampleEnvelope(part, steps, (longitude, latitude, out) =>
        projectOrClampToHorizon(projection, longitude, latitude, out),
      );
    })
    .filter((box) => !isEmptyEnvelope(box));
}
