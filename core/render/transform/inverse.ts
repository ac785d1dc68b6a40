// Transforms from a view's pixels back to a source's coordinates, for drawing and querying rasters. For a whole view,
// the transform is interpolated over blocks that are subdivided until the error is small, like GDAL's approximate
// transformer.
import { sameCoordinates, type Crs } from "../../crs/crs.ts";
import { wrapLongitude } from "../../crs/dateline.ts";
import { operationBetween } from "../../crs/operation.ts";
import { unprojectIfOnMap } from "../../crs/project-box.ts";
import { definitionOf, projectIfVisible, setPair } from "../../crs/projection.ts";
import type { Transform } from "../../crs/transform.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { View } from "../view.ts";

/** The side of the blocks over which positions are interpolated, and the error allowed there, in pixels. */
const BLOCK = 32;
const MAX_ERROR = 0.1;

/**
 * Returns the exact transform from a view's pixels to a source's coordinates. (0.5, 0.5) is the centre of the first
 * pixel. The transform returns false off the map. If the source's world repeats, it picks the copy nearest to `data`.
 */
export function pixelToSource(view: View, source: Crs, data?: Readonly<Envelope>): Transform {
  const { worldX, worldY, resolutionX, resolutionY } = view;
  const toSource = sameCoordinates(source, view.crs) ? unmoved : mapToSource(view, source);
  const { worldWidth } = definitionOf(source).projection;
  const middle = data && (data[0] + data[2]) / 2;
  return (x, y, out) => {
    if (!toSource((x + worldX) * resolutionX, -(y + worldY) * resolutionY, out)) return false;
    if (worldWidth !== undefined && middle !== undefined)
      out[0] += worldWidth * Math.round((middle - out[0]) / worldWidth);
    return true;
  };
}

const unmoved: Transform = (x, y, out) => setPair(out, x, y);

function mapToSource(view: View, crs: Crs): Transform {
  const { source: map, target: source, toTargetDegrees } = operationBetween(view.crs, crs);
  // The inverse formulas of world projections are accurate only to some metres.
  const tolerance = Math.max(view.resolutionX / 2, 100 / view.crs.metresPerUnit);
  return (x, y, out) => {
    if (!unprojectIfOnMap(map, x, y, tolerance, out)) return false;
    toTargetDegrees(out);
    return projectIfVisible(source, wrapLongitude(out[0]), out[1], out);
  };
}

/**
 * Returns the source's x and y at the centre of every pixel of a view, row by row, to within a tenth of a pixel, or NaN
 * off the map. The blocks are fixed to the world, so that neighbouring tiles agree.
 */
export function sourcePositions(view: View, source: Crs, data?: Readonly<Envelope>): Float64Array {
  const { width, height } = view;
  const exact = pixelToSource(view, source, data);
  const positions = new Float64Array(width * height * 2).fill(NaN);
  const point = new Float64Array(2);
  /** The exact positions of a block's corners, edge midpoints and centre, in three rows of three. */
  const nodes = new Float64Array(18);

  function fill(left: number, top: number, size: number): void {
    if (left >= width || top >= height || left + size <= 0 || top + size <= 0) return;
    if (size === 1) {
      if (exact(left + 0.5, top + 0.5, point)) positions.set(point, (top * width + left) * 2);
      return;
    }
    let found = 0;
    for (let node = 0; node < 9 && size > 2; node++) {
      if (!exact(left + ((node % 3) * size) / 2, top + (Math.floor(node / 3) * size) / 2, point)) continue;
      nodes.set(point, node * 2);
      found++;
    }
    if (found === 9 && isFlat(nodes, size)) return interpolate(left, top, size);
    if (found === 0 && size > 2 && size < BLOCK) return;
    const half = size / 2;
    for (let quarter = 0; quarter < 4; quarter++) fill(left + (quarter & 1) * half, top + (quarter >> 1) * half, half);
  }

  function interpolate(left: number, top: number, size: number): void {
    const [first, end] = [Math.max(0, left), Math.min(width, left + size)];
    for (let row = Math.max(0, top); row < Math.min(height, top + size); row++) {
      const down = (row + 0.5 - top) / size;
      for (let axis = 0; axis < 2; axis++) {
        const start = bilinear(nodes, axis, 0, down);
        const step = (bilinear(nodes, axis, 1, down) - start) / size;
        for (let column = first; column < end; column++) {
          positions[(row * width + column) * 2 + axis] = start + (column + 0.5 - left) * step;
        }
      }
    }
  }

  const [firstLeft, firstTop] = [view.worldX, view.worldY].map(
    (at) => Math.floor(Math.round(at) / BLOCK) * BLOCK - Math.round(at),
  );
  for (let top = firstTop; top < height; top += BLOCK) {
    for (let left = firstLeft; left < width; left += BLOCK) fill(left, top, BLOCK);
  }
  return positions;
}

function bilinear(nodes: Float64Array, axis: number, across: number, down: number): number {
  const upper = nodes[axis] + (nodes[4 + axis] - nodes[axis]) * across;
  const lower = nodes[12 + axis] + (nodes[16 + axis] - nodes[12 + axis]) * across;
  return upper + (lower - upper) * down;
}

/**
 * Whether interpolating a block's corners predicts its other nodes. The block's own slopes convert each error to
 * pixels.
 */
function isFlat(nodes: Float64Array, size: number): boolean {
  const [xAcross, yAcross] = [nodes[10] - nodes[6], nodes[11] - nodes[7]];
  const [xDown, yDown] = [nodes[14] - nodes[2], nodes[15] - nodes[3]];
  const allowed = (Math.abs(xAcross * yDown - xDown * yAcross) * MAX_ERROR) / size;
  for (let node = 1; node < 8; node++) {
    const [across, down] = [(node % 3) / 2, Math.floor(node / 3) / 2];
    const x = nodes[node * 2] - bilinear(nodes, 0, across, down);
    const y = nodes[node * 2 + 1] - bilinear(nodes, 1, across, down);
    if (!(Math.abs(x * yDown - y * xDown) + Math.abs(y * xAcross - x * yAcross) < allowed)) return false;
  }
  return true;
}
