import { emptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import { northing } from "../../render/transform/mercator.ts";
import type { Feature } from "../../sources/source.ts";
import type { DetailLevel } from "./generalise.ts";

/** How many alike are left in a pixel. A mark covers it at once, and a hairline round a speck needs a few goes. */
const POINTS_PER_PIXEL = 2;
const OUTLINES_PER_PIXEL = 4;
const DEGREES = 180 / Math.PI;

/**
 * Finds the features that are hidden: those within one pixel on which later features with the same values in `columns`
 * are drawn. The result has 1 for each, by its place in `batches`.
 */
export async function findHidden(
  batches: AsyncIterable<readonly Feature[]>,
  columns: readonly number[],
  detail: DetailLevel,
  arePoints: boolean,
): Promise<Uint8Array> {
  const box = emptyEnvelope();
  // Three numbers for each feature: its kind, or -1 if it is no speck, and the column and row of its pixel.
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

/** A hash of the values. Two kinds are only mistaken for one if they share both a pixel and all 31 bits. */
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

/** Changes `box` to pixels from the origin, as Web Mercator has them. */
export function inPixels(box: Envelope, { pixel, geographic }: DetailLevel): Envelope {
  for (let side = 0; side < 4; side++) {
    box[side] = (geographic && side % 2 === 1 ? northing(box[side]) * DEGREES : box[side]) / pixel;
  }
  return box;
}

/** From the last feature back, with a hash table that holds the last feature of each place, and how many followed. */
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
