// Thins dense features for an overview. With an opaque style, a feature that is smaller than a pixel cannot be seen if
// enough later features with the same attribute values are drawn on the same pixel.
import { emptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import { northing } from "../../render/transform/mercator.ts";
import type { Feature } from "../../sources/source.ts";
import type { DetailLevel } from "./generalise.ts";

/** How many equal features stay in a pixel. A mark covers the pixel at once, but a thin outline needs more. */
const POINTS_PER_PIXEL = 2;
const OUTLINES_PER_PIXEL = 4;
const DEGREES = 180 / Math.PI;

/**
 * Returns an array that holds 1 for each hidden feature, by its position in `batches`. Two features look the same if
 * they have the same values in `columns`.
 */
export async function findHidden(
  batches: AsyncIterable<readonly Feature[]>,
  columns: readonly number[],
  detail: DetailLevel,
  arePoints: boolean,
): Promise<Uint8Array> {
  const box = emptyEnvelope();
  // Each feature has three numbers: the hash of its values, or -1 if it is larger than a pixel, and its pixel's x and
  // y.
  let cells = new Int32Array(3 * 1024);
  let length = 0;
  for await (const features of batches) {
    for (const feature of features) {
      if (length === cells.length) cells = doubled(cells);
      const [west, south, east, north] = inPixels(feature.envelope(box), detail);
      cells[length++] = east - west < 1 && north - south < 1 && east >= west ? hashValues(feature, columns) : -1;
      cells[length++] = Math.floor((west + east) / 2);
      cells[length++] = Math.floor((south + north) / 2);
    }
  }
  return hiddenAmong(cells, length / 3, arePoints ? POINTS_PER_PIXEL : OUTLINES_PER_PIXEL);
}

/** Returns a 31-bit FNV-1a hash. A collision matters only between features in the same pixel. */
function hashValues(feature: Feature, columns: readonly number[]): number {
  let hash = 0x811c9dc5;
  for (const column of columns) {
    const text = `${feature.value(column) ?? "\0"}\x1f`;
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  }
  return hash >>> 1;
}

function doubled(numbers: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(numbers.length * 2);
  larger.set(numbers);
  return larger;
}

/** Converts `box` in place to pixels from the origin. Latitudes are stretched as in Web Mercator. */
export function inPixels(box: Envelope, { pixel, geographic }: DetailLevel): Envelope {
  for (let side = 0; side < 4; side++) {
    box[side] = (geographic && side % 2 === 1 ? northing(box[side]) * DEGREES : box[side]) / pixel;
  }
  return box;
}

/** Counts the features of each cell, from the last feature back, in a hash table with linear probing. */
function hiddenAmong(cells: Int32Array, count: number, perPixel: number): Uint8Array {
  const hidden = new Uint8Array(count);
  const bits = Math.ceil(Math.log2(count * 1.5 + 2));
  const owners = new Int32Array(2 ** bits);
  const seen = new Uint8Array(2 ** bits);
  const isSame = (a: number, b: number): boolean =>
    cells[a] === cells[b] && cells[a + 1] === cells[b + 1] && cells[a + 2] === cells[b + 2];
  for (let feature = count - 1; feature >= 0; feature--) {
    const at = feature * 3;
    if (cells[at] < 0) continue;
    const mixed = Math.imul(cells[at + 1], 0x9e3779b1) ^ Math.imul(cells[at + 2], 0x85ebca6b) ^ cells[at];
    let slot = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> (32 - bits);
    while (seen[slot] > 0 && !isSame(owners[slot], at)) slot = (slot + 1) % owners.length;
    owners[slot] = at;
    if (seen[slot] < perPixel) seen[slot]++;
    else hidden[feature] = 1;
  }
  return hidden;
}
