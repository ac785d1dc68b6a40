import { emptyEnvelope } from "../../geometry/envelope.ts";
import { FlatGeobufFeature, type RecordLayout } from "./feature.ts";
import { truncated } from "./header.ts";
import { Block, type Pages } from "./pages.ts";
import { checkRecordSize } from "./records.ts";
import { levelSizes, NODE_BYTES, NODES_PER_PAGE, PackedRTree, type NodePages } from "./tree.ts";

const NODE_SIZE = 16;
const CHUNK_BYTES = 4 * 2 ** 20;

/** Reads a file that has no index once, and builds one in memory with its leaves in file order. */
export async function indexInMemory(
  records: Pages,
  layout: RecordLayout,
): Promise<{ tree?: PackedRTree; count: number }> {
  const chunks: Buffer[] = [];
  let count = 0;
  for (let offset = 0, wanted = CHUNK_BYTES; offset < records.length;) {
    const block = new Block(await records.read(offset, offset + wanted));
    const starts: number[] = [];
    let at = 0;
    while (at < block.bytes.length) {
      const size = at + 4 <= block.bytes.length ? 4 + block.view.getUint32(at, true) : undefined;
      if (offset + at + (size ?? 4) > records.length)
        throw truncated(layout.file, `it ends inside feature ${count + starts.length}`);
      if (size === undefined) break;
      checkRecordSize(size, count + starts.length, layout.file);
      wanted = Math.max(CHUNK_BYTES, size);
      if (at + size > block.bytes.length) break;
      starts.push(at);
      at += size;
    }
    chunks.push(leavesOf(block, starts, offset, count, layout));
    count += starts.length;
    offset += at;
  }
  return count === 0 ? { count } : { tree: new PackedRTree(packNodes(chunks, count), count, NODE_SIZE, false), count };
}

function leavesOf(
  block: Block,
  starts: readonly number[],
  offset: number,
  position: number,
  layout: RecordLayout,
): Buffer {
  const leaves = Buffer.alloc(starts.length * NODE_BYTES);
  const box = emptyEnvelope();
  starts.forEach((start, index) => {
    const feature = new FlatGeobufFeature(layout, position + index, offset + start, 0);
    feature.block = block;
    feature.start = start;
    feature.envelope(box);
    for (let side = 0; side < 4; side++) leaves.writeDoubleLE(box[side], index * NODE_BYTES + side * 8);
    leaves.writeUIntLE(offset + start, index * NODE_BYTES + 32, 6);
  });
  return leaves;
}

function packNodes(leaves: readonly Buffer[], count: number): NodePages {
  const sizes = levelSizes(count, NODE_SIZE);
  const nodes = new Float64Array(sizes.reduce((sum, size) => sum + size, 0) * 5);
  const bytes = new Uint8Array(nodes.buffer);
  let children = nodes.length / 5 - count;
  leaves.reduce((at, chunk) => at + chunk.copy(bytes, at), children * NODE_BYTES);

  for (let level = sizes.length - 1; level > 0; level--) {
    const parents = children - sizes[level - 1];
    for (let child = 0; child < sizes[level]; child++) {
      const from = (children + child) * 5;
      const to = (parents + Math.floor(child / NODE_SIZE)) * 5;
      if (child % NODE_SIZE === 0) nodes.set(emptyEnvelope(), to);
      for (let side = 0; side < 2; side++) {
        nodes[to + side] = Math.min(nodes[to + side], nodes[from + side]);
        nodes[to + side + 2] = Math.max(nodes[to + side + 2], nodes[from + side + 2]);
      }
    }
    children = parents;
  }

  const pageBytes = NODES_PER_PAGE * NODE_BYTES;
  const blocks = new Map<number, Block>();
  for (let at = 0; at < bytes.length; at += pageBytes)
    blocks.set(at / pageBytes, new Block(bytes.subarray(at, at + pageBytes)));
  return { has: () => true, load: () => Promise.resolve(blocks) };
}
