// Finds the features that are unchanged but have moved in the drawing order. Such a move shows only where the feature
// overlaps one that it passed, so each gets a gap: the distance to the nearest feature that it passed. At zooms where
// the gap is wider than the symbols, no tile has to be redrawn.
import Flatbush from "flatbush";
import { emptyEnvelope, growEnvelope, isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";

/** After this many pairs of features have been tested, the remaining moves get a gap of 0. */
const MAX_PAIRS = 30_000_000;

type BoxOf = (position: number, out: Envelope) => Envelope;

/** Of any two features that swapped places, at least one is listed. */
export interface Moves {
  readonly positions: Int32Array;
  /** For each position, a lower bound on its gap. */
  readonly gaps: Float32Array;
  /** The number of features whose gap is 0. */
  readonly overlapping: number;
}

/** `origins` holds the old position of each feature, or -1 for a new one. */
export function findMoves(origins: Int32Array, boxOf: BoxOf): Moves {
  const positions = outOfOrder(origins);
  const gaps = new Float32Array(positions.length);
  if (positions.length === 0) return { positions, gaps, overlapping: 0 };

  const index = indexBoxes(origins.length, boxOf);
  const spacing = Math.max(index.maxX - index.minX, index.maxY - index.minY) / Math.sqrt(origins.length);
  const box = emptyEnvelope();
  const other = emptyEnvelope();
  let pairs = 0;
  let overlapping = 0;
  positions.forEach((position, move) => {
    if (isEmptyEnvelope(boxOf(position, box))) return;
    let gap = pairs > MAX_PAIRS ? 0 : searchRadius(box, spacing);
    const neighbours = gap > 0 ? index.search(...growEnvelope(box, gap)) : [];
    pairs += neighbours.length;
    for (const neighbour of neighbours) {
      const wasBefore = origins[neighbour] < origins[position];
      const isBefore = neighbour < position;
      if (origins[neighbour] < 0 || wasBefore === isBefore) continue;
      gap = Math.min(gap, gapBetween(box, boxOf(neighbour, other)));
    }
    gaps[move] = gap;
    if (gap === 0) overlapping++;
  });
  return { positions, gaps, overlapping };
}

/** Returns the positions outside a longest increasing subsequence of `origins`, which patience sorting finds. */
function outOfOrder(origins: Int32Array): Int32Array {
  const ends = new Int32Array(origins.length);
  const previous = new Int32Array(origins.length);
  let length = 0;
  let matched = 0;
  for (let position = 0; position < origins.length; position++) {
    const origin = origins[position];
    if (origin < 0) continue;
    matched++;
    let low = length > 0 && origins[ends[length - 1]] < origin ? length : 0;
    for (let high = length; low < high;) {
      const middle = (low + high) >>> 1;
      if (origins[ends[middle]] < origin) low = middle + 1;
      else high = middle;
    }
    previous[position] = low > 0 ? ends[low - 1] : -1;
    ends[low] = position;
    if (low === length) length++;
  }
  const moved = new Int32Array(matched - length);
  let inOrder = length > 0 ? ends[length - 1] : -1;
  for (let position = origins.length - 1, slot = moved.length; slot > 0; position--) {
    if (position === inOrder) inOrder = previous[position];
    else if (origins[position] >= 0) moved[--slot] = position;
  }
  return moved;
}

function indexBoxes(count: number, boxOf: BoxOf): Flatbush {
  const index = new Flatbush(count, 16, Float32Array);
  const box = emptyEnvelope();
  for (let position = 0; position < count; position++) index.add(...boxOf(position, box));
  index.finish();
  return index;
}

/** Looking farther would find larger gaps, and cost more pairs. */
function searchRadius(box: Readonly<Envelope>, spacing: number): number {
  return Math.max(box[2] - box[0], box[3] - box[1], spacing / 8);
}

function gapBetween(a: Readonly<Envelope>, b: Readonly<Envelope>): number {
  return Math.max(0, a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3]);
}
