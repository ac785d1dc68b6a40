import { emptyEnvelope } from "../../geometry/envelope.ts";
import { ChangedBoxes } from "./changed-boxes.ts";
import type { FeatureHashes } from "./feature-hashes.ts";
import { findMoves } from "./reordering.ts";

export interface FeatureDifference {
  /** A feature that was edited counts once, though it is seen as one removed and one added. */
  readonly changedFeatures: number;
  readonly boxes: ChangedBoxes;
}

/**
 * Features have no identity but their content, so files from any tool compare, in any order. A change to a column that
 * no style reads, such as a new export's ids or time stamps, is counted and has no box.
 */
export function compareFeatures(before: FeatureHashes, after: FeatureHashes): FeatureDifference {
  const shorter = Math.min(before.count, after.count);
  let head = 0;
  while (head < shorter && before.equals(head, after, head)) head++;
  let tail = 0;
  while (head + tail < shorter && before.equals(before.count - 1 - tail, after, after.count - 1 - tail)) tail++;

  const origins = matchFeatures(before, after, head, tail);
  const survives = new Uint8Array(before.count - head - tail);
  let matched = 0;
  for (const origin of origins) {
    if (origin < 0) continue;
    survives[origin] = 1;
    matched++;
  }
  const removed = survives.length - matched;
  const added = origins.length - matched;
  const moves = findMoves(origins, (position, out) => after.box(head + position, out));

  const boxes = new ChangedBoxes(removed + added + moves.positions.length);
  const box = emptyEnvelope();
  survives.forEach((survivor, position) => survivor || boxes.add(before.box(head + position, box)));
  origins.forEach((origin, position) => origin >= 0 || boxes.add(after.box(head + position, box)));
  moves.positions.forEach((position, move) => boxes.add(after.box(head + position, box), moves.gaps[move]));

  // One that both moved and changed unseen must not make the count exceed the features.
  const altered = Math.min(
    matched + head + tail,
    moves.overlapping + countUnstyledChanges(before, after, head, tail, origins),
  );
  return { changedFeatures: Math.max(removed, added) + altered, boxes };
}

/** How many features look as they did, but have other values. */
function countUnstyledChanges(
  before: FeatureHashes,
  after: FeatureHashes,
  head: number,
  tail: number,
  origins: Int32Array,
): number {
  let count = 0;
  function compare(old: number, fresh: number): void {
    if (!before.equalsUnstyled(old, after, fresh)) count++;
  }
  for (let feature = 0; feature < head; feature++) compare(feature, feature);
  for (let back = 1; back <= tail; back++) compare(before.count - back, after.count - back);
  origins.forEach((origin, position) => origin < 0 || compare(head + origin, head + position));
  return count;
}

/**
 * Between the common head and tail, where each feature of `after` stood in `before`, or -1. Equal features are paired
 * in order. The hash table is typed arrays, as a `Map` of millions would take ten times the memory.
 */
function matchFeatures(before: FeatureHashes, after: FeatureHashes, head: number, tail: number): Int32Array {
  const count = before.count - head - tail;
  const mask = 2 ** Math.ceil(Math.log2(count * 1.3 + 2)) - 1;
  /** A feature with the slot's hash: the first that is still free, or the last if none is. */
  const slots = new Int32Array(mask + 1).fill(-1);
  const nextEqual = new Int32Array(count);
  const isTaken = new Uint8Array(count);

  function slotOf(hashes: FeatureHashes, feature: number): number {
    let slot = hashes.bucket(feature) & mask;
    while (slots[slot] >= 0 && !before.equals(head + slots[slot], hashes, feature)) slot = (slot + 1) & mask;
    return slot;
  }

  for (let position = count - 1; position >= 0; position--) {
    const slot = slotOf(before, head + position);
    nextEqual[position] = slots[slot];
    slots[slot] = position;
  }
  const origins = new Int32Array(after.count - head - tail).fill(-1);
  for (let position = 0; position < origins.length; position++) {
    const slot = slotOf(after, head + position);
    const origin = slots[slot];
    if (origin < 0 || isTaken[origin]) continue;
    origins[position] = origin;
    isTaken[origin] = 1;
    if (nextEqual[origin] >= 0) slots[slot] = nextEqual[origin];
  }
  return origins;
}
