// Dimension, area, length, centroid and interior point of a geometry. All measures are planar, in the units of the
// coordinates.
import { pointAt } from "./build.ts";
import { envelopeOf } from "./envelope.ts";
import { hasParts, runsOf, simpleParts, type Geometry, type Points, type SimpleGeometry } from "./geometry.ts";

/** Returns 0 for points, 1 for lines and 2 for polygons. A collection has its members' highest dimension, or -1. */
export function dimensionOf(geometry: Geometry): number {
  if (geometry.type === "GeometryCollection") {
    return geometry.parts.reduce((highest, part) => Math.max(highest, dimensionOf(part)), -1);
  }
  return geometry.type.endsWith("Polygon") ? 2 : geometry.type.endsWith("Point") ? 0 : 1;
}

export function vertexCount(geometry: Geometry): number {
  return hasParts(geometry) ? geometry.parts.reduce((sum, part) => sum + vertexCount(part), 0) : geometry.xy.length / 2;
}

/** The area is positive if the ring runs anticlockwise. */
export function signedRingArea(ring: Float64Array): number {
  let sum = 0;
  for (let i = 4; i < ring.length; i += 2) {
    sum += (ring[i - 2] - ring[0]) * (ring[i + 1] - ring[1]) - (ring[i] - ring[0]) * (ring[i - 1] - ring[1]);
  }
  return sum / 2;
}

export function areaOf(geometry: Geometry): number {
  if (hasParts(geometry)) return geometry.parts.reduce((sum, part) => sum + areaOf(part), 0);
  if (geometry.type !== "Polygon") return 0;
  return runsOf(geometry).reduce((sum, ring, index) => sum + Math.abs(signedRingArea(ring)) * (index ? -1 : 1), 0);
}

/** Returns the length of lines, and the perimeter of polygons. */
export function lengthOf(geometry: Geometry): number {
  if (hasParts(geometry)) return geometry.parts.reduce((sum, part) => sum + lengthOf(part), 0);
  if (dimensionOf(geometry) === 0) return 0;
  let length = 0;
  for (const run of runsOf(geometry)) {
    for (let i = 2; i < run.length; i += 2) length += Math.hypot(run[i] - run[i - 2], run[i + 1] - run[i - 1]);
  }
  return length;
}

/** A total weight, and its moments about the axes. */
type Mass = [weight: number, x: number, y: number];

/** Returns the centroid by area, or by length if there is no area, or else by vertices, or null if empty. */
export function centroidOf(geometry: Geometry): Points | null {
  const parts = simpleParts(geometry);
  for (const weigh of [weighArea, weighLength, weighVertices]) {
    const mass: Mass = [0, 0, 0];
    for (const part of parts) weigh(part, mass);
    if (mass[0] > 0) return pointAt(mass[1] / mass[0], mass[2] / mass[0]);
  }
  return null;
}

function addMass(mass: Mass, weight: number, x: number, y: number): void {
  mass[0] += weight;
  mass[1] += weight * x;
  mass[2] += weight * y;
}

function weighArea(part: SimpleGeometry, mass: Mass): void {
  if (part.type !== "Polygon") return;
  for (const [index, ring] of runsOf(part).entries()) {
    const sign = Math.sign(signedRingArea(ring)) * (index ? -1 : 1);
    for (let i = 4; i < ring.length; i += 2) {
      const area = (ring[i - 2] - ring[0]) * (ring[i + 1] - ring[1]) - (ring[i] - ring[0]) * (ring[i - 1] - ring[1]);
      addMass(mass, area * sign, (ring[0] + ring[i - 2] + ring[i]) / 3, (ring[1] + ring[i - 1] + ring[i + 1]) / 3);
    }
  }
}

function weighLength(part: SimpleGeometry, mass: Mass): void {
  if (dimensionOf(part) === 0) return;
  for (const run of runsOf(part)) {
    for (let i = 2; i < run.length; i += 2) {
      const length = Math.hypot(run[i] - run[i - 2], run[i + 1] - run[i - 1]);
      addMass(mass, length, (run[i] + run[i - 2]) / 2, (run[i + 1] + run[i - 1]) / 2);
    }
  }
}

function weighVertices({ xy }: SimpleGeometry, mass: Mass): void {
  for (let i = 0; i < xy.length; i += 2) addMass(mass, 1, xy[i], xy[i + 1]);
}

/**
 * Returns a point that is sure to lie on the geometry. For polygons that is the middle of the widest span on a scan
 * line near half of their height. For lines and points it is the vertex nearest to the centroid.
 */
export function interiorPointOf(geometry: Geometry): Points | null {
  const parts = simpleParts(geometry);
  let inside: Points | undefined;
  let widest = 0;
  for (const part of parts) {
    if (part.type !== "Polygon") continue;
    const y = scanLineOf(part);
    const crossings = crossingsOf(part, y);
    for (let i = 1; i < crossings.length; i += 2) {
      const width = crossings[i] - crossings[i - 1];
      if (width > widest) [widest, inside] = [width, pointAt(crossings[i] - width / 2, y)];
    }
  }
  const centre = inside ? null : centroidOf(geometry);
  if (!centre) return inside ?? null;
  const lines = parts.filter((part) => dimensionOf(part) > 0).flatMap(runsOf);
  const inner = lines.map((line) => line.subarray(2, -2));
  return nearestVertex(inner, centre) ?? nearestVertex(lines, centre) ?? nearestVertex(parts.flatMap(runsOf), centre);
}

/** Returns a y near the middle of the polygon that lies between its vertices, so that crossings are never ambiguous. */
function scanLineOf(polygon: SimpleGeometry): number {
  let [, below, , above] = envelopeOf(polygon);
  const middle = (below + above) / 2;
  for (let i = 1; i < polygon.xy.length; i += 2) {
    if (polygon.xy[i] <= middle) below = Math.max(below, polygon.xy[i]);
    else above = Math.min(above, polygon.xy[i]);
  }
  return (below + above) / 2;
}

function crossingsOf(polygon: SimpleGeometry, y: number): number[] {
  const crossings: number[] = [];
  for (const ring of runsOf(polygon)) {
    for (let i = 2; i < ring.length; i += 2) {
      if (ring[i - 1] > y === ring[i + 1] > y) continue;
      crossings.push(ring[i] + ((y - ring[i + 1]) / (ring[i - 1] - ring[i + 1])) * (ring[i - 2] - ring[i]));
    }
  }
  return crossings.sort((a, b) => a - b);
}

function nearestVertex(runs: readonly Float64Array[], { xy: [x, y] }: Points): Points | null {
  let nearest: Points | null = null;
  let minimum = Infinity;
  for (const run of runs) {
    for (let i = 0; i < run.length; i += 2) {
      const distance = Math.hypot(run[i] - x, run[i + 1] - y);
      if (distance < minimum) [minimum, nearest] = [distance, pointAt(run[i], run[i + 1])];
    }
  }
  return nearest;
}
