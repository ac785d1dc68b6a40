// Searches FlatGeobuf's packed R-tree one level at a time, and loads only the pages of nodes that it visits. A node is
// four doubles of envelope and a 64-bit offset. A leaf's offset is that of its feature's record.
import { generateLevelBounds, NODE_ITEM_BYTE_LEN } from "flatgeobuf/lib/mjs/packedrtree.js";
import type { Envelope } from "../../geometry/envelope.ts";
import type { Block } from "../pages.ts";
import type { Scan } from "../source.ts";
import { FlatGeobufFeature, type RecordLayout } from "./feature.ts";

export const NODES_PER_PAGE: number = 256;
/**
 * When a level must be fetched, each level below it is fetched too if it needs at most this much, to save round trips.
 */
const READ_AHEAD_BYTES = 96 * 1024;

/** A tree's nodes, root first, in pages of `NODES_PER_PAGE` nodes. */
export interface NodePages {
  has(page: number): boolean;
  load(numbers: readonly number[]): Promise<Map<number, Block>>;
}

/** Ascending, flattened pairs of start and end (exclusive). Nodes are numbered within their level. */
export type NodeRanges = number[];

/** Children are found by arithmetic and not by their stored offsets, so a damaged offset cannot mislead the search. */
export class PackedRTree {
  private readonly pages: NodePages;
  private readonly nodeSize: number;
  private readonly sizes: number[];
  private readonly starts: number[];
  private readonly readsAhead: boolean;

  constructor(pages: NodePages, count: number, nodeSize: number, readsAhead: boolean) {
    this.pages = pages;
    this.nodeSize = nodeSize;
    this.readsAhead = readsAhead;
    const levels = generateLevelBounds(count, nodeSize).reverse();
    this.sizes = levels.map(([start, end]) => end - start);
    this.starts = levels.map(([start]) => start);
  }

  async envelope(): Promise<Envelope> {
    const { doubles } = (await this.pages.load([0])).get(0) as Block;
    return [doubles[0], doubles[1], doubles[2], doubles[3]];
  }

  /** Returns the leaves whose parents meet the scan's boxes. */
  async findCandidateLeaves(scan: Scan): Promise<NodeRanges> {
    const leaves = this.sizes.length - 1;
    if (!scan.boxes) return [0, this.sizes[leaves]];
    let ranges: NodeRanges = [0, 1];
    for (let level = 0; level < leaves && ranges.length > 0; level++) {
      const blocks = await this.pages.load(this.pagesToLoad(level, ranges));
      ranges = this.children(level, this.matches(level, ranges, blocks, scan));
    }
    return ranges;
  }

  /**
   * Returns the matching features among these leaves, in file order and unread. The last record ends at `featureBytes`.
   */
  async findFeatures(
    ranges: NodeRanges,
    scan: Scan,
    layout: RecordLayout,
    featureBytes: number,
  ): Promise<FlatGeobufFeature[]> {
    const level = this.sizes.length - 1;
    const blocks = await this.pages.load(this.pagesOf(level, ranges));
    const found = scan.boxes ? this.matches(level, ranges, blocks, scan) : ranges;
    const findFeatures: FlatGeobufFeature[] = [];
    for (let i = 0; i < found.length; i += 2)
      this.collect(found[i], found[i + 1], blocks, layout, featureBytes, findFeatures);
    return findFeatures;
  }

  private collect(
    from: number,
    to: number,
    blocks: Map<number, Block>,
    layout: RecordLayout,
    featureBytes: number,
    findFeatures: FlatGeobufFeature[],
  ): void {
    const count = this.sizes[this.sizes.length - 1];
    const first = this.starts[this.starts.length - 1] + from;
    let page = Math.floor(first / NODES_PER_PAGE);
    let slot = first % NODES_PER_PAGE;
    let block = blocks.get(page) as Block;
    let offset = offsetAt(block, slot);
    for (let position = from; position < to; position++) {
      const { doubles } = block;
      const node = slot * 5;
      if (++slot === NODES_PER_PAGE) {
        slot = 0;
        block = blocks.get(++page) as Block;
      }
      const end = position + 1 === count ? featureBytes : offsetAt(block, slot);
      findFeatures.push(new FlatGeobufFeature(layout, position, offset, end - offset, doubles, node));
      offset = end;
    }
  }

  private matches(level: number, ranges: NodeRanges, blocks: Map<number, Block>, scan: Scan): NodeRanges {
    const { boxes = [], wrapWidth = Infinity } = scan;
    const corners = cornersOf(boxes);
    const base = this.starts[level];
    const found: NodeRanges = [];
    for (let i = 0; i < ranges.length; i += 2) {
      for (let node = base + ranges[i], end = base + ranges[i + 1]; node < end;) {
        const { doubles } = blocks.get(Math.floor(node / NODES_PER_PAGE)) as Block;
        const slot = node % NODES_PER_PAGE;
        const count = Math.min(end - node, NODES_PER_PAGE - slot);
        matchNodes(doubles, slot, count, node - base, corners, wrapWidth, found);
        node += count;
      }
    }
    return found;
  }

  private children(level: number, ranges: NodeRanges): NodeRanges {
    return ranges.map((node) => Math.min(node * this.nodeSize, this.sizes[level + 1]));
  }

  /**
   * Returns the pages that hold these nodes. A leaf also needs the next leaf, whose offset is where its record ends.
   */
  private pagesOf(level: number, ranges: NodeRanges): number[] {
    const extra = level === this.sizes.length - 1 ? 1 : 0;
    const pages: number[] = [];
    for (let i = 0; i < ranges.length; i += 2) {
      const first = Math.floor((this.starts[level] + ranges[i]) / NODES_PER_PAGE);
      const end = this.starts[level] + Math.min(ranges[i + 1] + extra, this.sizes[level]);
      for (let page = Math.max(first, (pages.at(-1) ?? -1) + 1); page * NODES_PER_PAGE < end; page++) pages.push(page);
    }
    return pages;
  }

  private pagesToLoad(level: number, ranges: NodeRanges): number[] {
    const pages = this.pagesOf(level, ranges);
    if (!this.readsAhead || pages.every((page) => this.pages.has(page))) return pages;
    const wanted = new Set(pages);
    for (let below = ranges; level + 1 < this.sizes.length; level++) {
      below = this.children(level, below);
      const more = this.pagesOf(level + 1, below);
      if (more.length * NODES_PER_PAGE * NODE_ITEM_BYTE_LEN > READ_AHEAD_BYTES) break;
      for (const page of more) wanted.add(page);
    }
    return [...wanted].sort((a, b) => a - b);
  }
}

function cornersOf(boxes: readonly Envelope[]): Float64Array {
  const corners = new Float64Array(boxes.length * 4);
  for (let box = 0; box < boxes.length; box++) corners.set(boxes[box], box * 4);
  return corners;
}

function offsetAt({ view }: Block, slot: number): number {
  return (
    view.getUint32(slot * NODE_ITEM_BYTE_LEN + 32, true) +
    view.getUint32(slot * NODE_ITEM_BYTE_LEN + 36, true) * 2 ** 32
  );
}

/**
 * Tests `count` nodes from `slot` on, and adds those that meet a box to `found`. `first` is the number of the first
 * node.
 */
function matchNodes(
  nodes: Float64Array,
  slot: number,
  count: number,
  first: number,
  boxes: Float64Array,
  wrapWidth: number,
  found: NodeRanges,
): void {
  for (let node = first, at = slot * 5; node < first + count; node++, at += 5) {
    for (let box = 0; box < boxes.length; box += 4) {
      if (!(nodes[at + 1] <= boxes[box + 3] && nodes[at + 3] >= boxes[box + 1])) continue;
      const meets = nodes[at] <= boxes[box + 2] && nodes[at + 2] >= boxes[box];
      if (!meets && !(nodes[at + 2] - nodes[at] > wrapWidth)) continue;
      if (found.length > 0 && found[found.length - 1] === node) found[found.length - 1] = node + 1;
      else found.push(node, node + 1);
      break;
    }
  }
}
