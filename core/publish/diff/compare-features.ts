// Compares two versions of a source by their feature hashes. Features are matched by content alone, so they need no ids
// and may come in any order. As in a text diff, the common start and end are skipped first.
import { emptyEnvelope } from "../../geometry/envelope.ts";
import { ChangedBoxes } from "./changed-boxes.ts";
import type { FeatureHashes } from "./feature-hashes.ts";
import { findMoves } from "./reordering.ts";

export interface FeatureDifference {
  /** An edited feature counts once, although it is seen as one removed and one added. */
  readonly changedFeatures: number;
  readonly boxes: ChangedBoxes;
}

/** A change to a column that no style reads, such as the ids of a new export, is counted but has no box. */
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

  // A feature that was both reordered and edited is counted twice, so cap the count at the number of features.
  const altered = Math.min(
    matched + head + tail,
    moves.overlapping + countUnstyledChanges(before, after, head, tail, origins),
  );
  return { changedFeatures: Math.max(removed, added) + altered, boxes };
}

/** Counts the features that are drawn as before, but differ in a column that no style reads. */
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
 * For each feature of `after` between the common head and tail, returns its position in `before`, or -1 if it is new.
 * Equal features are paired in order. The hash table uses open addressing in typed arrays, because a `Map` of millions
 * of features would take far more memory.
 */
function matchFeatures(before: FeatureHashes, after: FeatureHashes, head: number, tail: number): Int32Array {
  const count = before.count - head - tail;
  const mask = 2 ** Math.ceil(Math.log2(count * 1.3 + 2)) - 1;
  /** Each slot holds the first unmatched feature with one hash, or the last such feature once all are matched. */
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
