// Builds FlatGeobuf's packed R-tree, bottom up: each node covers the envelopes of `NODE_SIZE` consecutive nodes below.
import { DEFAULT_NODE_SIZE as NODE_SIZE, NODE_ITEM_BYTE_LEN } from "flatgeobuf/lib/mjs/packedrtree.js";
import type { IndexEntries } from "./index-entries.ts";

const NODE_DOUBLES = NODE_ITEM_BYTE_LEN / 8;
const SLOW_SEARCH = 50_000;
const LEAVES_PER_CHUNK = 1 << 14;

/** Yields the tree over the records in `order`, root first. The leaves are encoded in chunks, to save memory. */
export function* encodeTree(entries: IndexEntries, order: Uint32Array): Generator<Uint8Array> {
  const levels = [parentsOf(order.length, (leaf, side) => entries.side(order[leaf], side))];
  while (levels[0].length > NODE_DOUBLES) {
    const below = levels[0];
    levels.unshift(parentsOf(below.length / NODE_DOUBLES, (node, side) => below[node * NODE_DOUBLES + side]));
  }

  let firstChild = 0;
  for (const level of levels) {
    const count = level.length / NODE_DOUBLES;
    firstChild += count;
    const view = new DataView(level.buffer);
    for (let node = 0; node < count; node++) setOffset(view, node, firstChild + node * NODE_SIZE);
    yield new Uint8Array(level.buffer);
  }

  let offset = 0;
  for (let start = 0; start < order.length; start += LEAVES_PER_CHUNK) {
    const records = order.subarray(start, start + LEAVES_PER_CHUNK);
    const leaves = new Float64Array(records.length * NODE_DOUBLES);
    const view = new DataView(leaves.buffer);
    for (let leaf = 0; leaf < records.length; leaf++) {
      for (let side = 0; side < 4; side++) leaves[leaf * NODE_DOUBLES + side] = entries.side(records[leaf], side);
      setOffset(view, leaf, offset);
      offset += entries.length(records[leaf]);
    }
    yield new Uint8Array(leaves.buffer);
  }
}

/**
 * Returns whether, in the records' original order, a search for a point would test over `SLOW_SEARCH` leaves on
 * average.
 */
export function isScattered(entries: IndexEntries): boolean {
  if (entries.count <= SLOW_SEARCH) return false;
  const parents = parentsOf(entries.count, (leaf, side) => entries.side(leaf, side));
  let area = 0;
  for (let at = 0; at < parents.length; at += NODE_DOUBLES) {
    if (parents[at] <= parents[at + 2]) area += (parents[at + 2] - parents[at]) * (parents[at + 3] - parents[at + 1]);
  }
  const [west, south, east, north] = entries.extent;
  return (area / ((east - west) * (north - south))) * NODE_SIZE > SLOW_SEARCH;
}

function parentsOf(count: number, sideOf: (child: number, side: number) => number): Float64Array {
  const parents = new Float64Array(Math.ceil(count / NODE_SIZE) * NODE_DOUBLES);
  for (let child = 0; child < count; child++) {
    const at = Math.floor(child / NODE_SIZE) * NODE_DOUBLES;
    if (child % NODE_SIZE === 0) parents.fill(Infinity, at, at + 2).fill(-Infinity, at + 2, at + 4);
    for (let side = 0; side < 4; side++) {
      const value = sideOf(child, side);
      if (side < 2 ? value < parents[at + side] : value > parents[at + side]) parents[at + side] = value;
    }
  }
  return parents;
}

function setOffset(view: DataView, node: number, offset: number): void {
  const at = (node * NODE_DOUBLES + 4) * 8;
  view.setUint32(at, offset % 2 ** 32, true);
  view.setUint32(at + 4, Math.floor(offset / 2 ** 32), true);
}
