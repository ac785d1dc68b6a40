// Envelopes: the axis-aligned bounding boxes of geometries.
import { hasParts, type Geometry } from "./geometry.ts";

/** An envelope is empty if a minimum exceeds its maximum. */
export type Envelope = [minX: number, minY: number, maxX: number, maxY: number];

export function emptyEnvelope(): Envelope {
  return [Infinity, Infinity, -Infinity, -Infinity];
}

export function isEmptyEnvelope(box: Readonly<Envelope>): boolean {
  return !(box[0] <= box[2] && box[1] <= box[3]);
}

/** Whether two envelopes intersect. Touching counts. */
export function envelopesIntersect(a: Readonly<Envelope>, b: Readonly<Envelope>): boolean {
  return a[0] <= b[2] && a[2] >= b[0] && a[1] <= b[3] && a[3] >= b[1];
}

export function growEnvelope(box: Readonly<Envelope>, x: number, y: number = x): Envelope {
  return [box[0] - x, box[1] - y, box[2] + x, box[3] + y];
}

export function unionOfEnvelopes(a: Readonly<Envelope>, b: Readonly<Envelope>): Envelope {
  return [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
}

/** Expands `box` in place to include the vertices from `from` up to, but not including, `to`. NaN is ignored. */
export function expandToVertices(box: Envelope, xy: Float64Array, from: number, to: number): Envelope {
  let minX = box[0];
  let minY = box[1];
  let maxX = box[2];
  let maxY = box[3];
  for (let i = from * 2; i < to * 2; i += 2) {
    const x = xy[i];
    const y = xy[i + 1];
    if (x < minX) minX = x;
    if (x > maxX) maxX = x;
    if (y < minY) minY = y;
    if (y > maxY) maxY = y;
  }
  box[0] = minX;
  box[1] = minY;
  box[2] = maxX;
  box[3] = maxY;
  return box;
}

export function envelopeOf(geometry: Geometry, box: Envelope = emptyEnvelope()): Envelope {
  if (!hasParts(geometry)) return expandToVertices(box, geometry.xy, 0, geometry.xy.length / 2);
  for (const part of geometry.parts) envelopeOf(part, box);
  return box;
}

export function envelopeContains(outer: Readonly<Envelope>, inner: Readonly<Envelope>): boolean {
  return outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
}

/** Returns the intersection of two boxes, which is an empty envelope if they do not meet. */
export function intersectionOfEnvelopes(a: Readonly<Envelope>, b: Readonly<Envelope>): Envelope {
  return [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])];
}
