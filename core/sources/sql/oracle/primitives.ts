// Expands the shapes that SDO_GEOMETRY defines by two or three vertices (rectangles, circles and boxes) into rings. It
// also has the operations on coordinate sequences that the SDO reader and writer share.
import { InputError } from "../../../base/errors.ts";
import { lineariseSequence, type CoordinateSequence } from "../../../geometry/sequences.ts";

export function malformed(reason: string): InputError {
  return new InputError(`a geometry is not a valid SDO_GEOMETRY: ${reason}`);
}

export function vertexCountOf({ xy }: CoordinateSequence): number {
  return xy.length / 2;
}

export function pick({ xy, z, m }: CoordinateSequence, vertices: readonly number[]): CoordinateSequence {
  const of = (values: Float64Array | undefined): Float64Array | undefined =>
    values && Float64Array.from(vertices, (vertex) => values[vertex]);
  return {
    xy: Float64Array.from(vertices.flatMap((vertex) => [xy[vertex * 2], xy[vertex * 2 + 1]])),
    z: of(z),
    m: of(m),
  };
}

export function reversed(run: CoordinateSequence): CoordinateSequence {
  const count = vertexCountOf(run);
  return pick(
    run,
    Array.from({ length: count }, (_, vertex) => count - 1 - vertex),
  );
}

/** Builds a ring from two opposite corners. In three dimensions the rectangle is vertical if they share an x or a y. */
export function rectangleRing(corners: CoordinateSequence, isHole: boolean): CoordinateSequence {
  if (vertexCountOf(corners) !== 2) throw malformed("a rectangle takes two vertices");
  const [x0, y0, x1, y1] = corners.xy;
  const isUpright = corners.z !== undefined && (x0 === x1 || y0 === y1);
  const xy = isUpright ? [x0, y0, x1, y1, x1, y1, x0, y0, x0, y0] : [x0, y0, x1, y0, x1, y1, x0, y1, x0, y0];
  const ring = { ...pick(corners, [0, 0, 1, 1, 0]), xy: Float64Array.from(xy) };
  return isHole ? reversed(ring) : ring;
}

/** Builds a ring from three points on a circle. The ring passes through the points in their order. */
export function circleRing(points: CoordinateSequence): CoordinateSequence {
  if (vertexCountOf(points) !== 3) throw malformed("a circle takes three vertices");
  const [x0, y0, x1, y1, x2, y2] = points.xy;
  const [ax, ay, bx, by] = [x1 - x0, y1 - y0, x2 - x0, y2 - y0];
  const [toSecond, toThird] = [ax * ax + ay * ay, bx * bx + by * by];
  const cross = ax * by - ay * bx;
  if (!(Math.abs(cross) > 1e-9 * Math.sqrt(toSecond * toThird))) throw malformed("the points of a circle are in line");
  const centreX = (by * toSecond - ay * toThird) / (2 * cross);
  const centreY = (ax * toThird - bx * toSecond) / (2 * cross);
  // The closing arc needs a middle point. It lies on the perpendicular bisector of the chord from the third point to
  // the first, on the side away from the second point.
  const scale = (-Math.sign(cross) * Math.hypot(centreX, centreY)) / Math.sqrt(toThird);
  const controls = pick(points, [0, 1, 2, 2, 0]);
  controls.xy.set([x0 + centreX + by * scale, y0 + centreY - bx * scale], 6);
  if (!controls.xy.every(Number.isFinite)) throw malformed("a circle is too large");
  return lineariseSequence(controls);
}

/** Returns the six faces of a box that is defined by two opposite corners. */
export function boxFaces(corners: CoordinateSequence): CoordinateSequence[] {
  if (vertexCountOf(corners) !== 2 || !corners.z) throw malformed("a box takes two vertices with heights");
  const [x0, y0, x1, y1] = corners.xy;
  const [z0, z1] = corners.z;
  const faces = [
    [x0, y0, x1, y1, z0, z0],
    [x0, y0, x1, y1, z1, z1],
    [x0, y0, x1, y0, z0, z1],
    [x1, y0, x1, y1, z0, z1],
    [x1, y1, x0, y1, z0, z1],
    [x0, y1, x0, y0, z0, z1],
  ];
  return faces.map((face, at) =>
    rectangleRing(
      { ...corners, xy: Float64Array.from(face.slice(0, 4)), z: Float64Array.from(face.slice(4)) },
      at === 0,
    ),
  );
}
