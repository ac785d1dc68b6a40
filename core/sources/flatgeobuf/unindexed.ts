// Builds a spatial index in memory for a FlatGeobuf file that has none, such as those that the flatgeobuf package writes.
import { calcTreeSize, DEFAULT_NODE_SIZE, NODE_ITEM_BYTE_LEN } from "flatgeobuf/lib/mjs/packedrtree.js";
import { emptyEnvelope } from "../../geometry/envelope.ts";
import { Block, type Pages } from "../pages.ts";
import { FlatGeobufFeature, type RecordLayout } from "./feature.ts";
import { truncated } from "./header.ts";
import { checkRecordSize } from "./records.ts";
import { NODES_PER_PAGE, PackedRTree, type NodePages } from "./tree.ts";
import { IndexEntries } from "./write/index-entries.ts";
import { encodeTree } from "./write/tree.ts";

const CHUNK_BYTES = 4 * 2 ** 20;

/** Reads the whole file once. The leaves of the index are in file order. A file with no features gets no index. */
export async function indexInMemory(
  records: Pages,
  layout: RecordLayout,
): Promise<{ tree?: PackedRTree; count: number }> {
  const entries = await readEntries(records, layout);
  const { count } = entries;
  if (count === 0) return { count };
  return { tree: new PackedRTree(buildNodePages(entries), count, DEFAULT_NODE_SIZE, false), count };
}

async function readEntries(records: Pages, layout: RecordLayout): Promise<IndexEntries> {
  const entries = new IndexEntries();
  const box = emptyEnvelope();
  for (let offset = 0, wanted = CHUNK_BYTES; offset < records.length;) {
    const block = new Block(await records.read(offset, offset + wanted));
    let at = 0;
    while (at < block.bytes.length) {
      const size = at + 4 <= block.bytes.length ? 4 + block.view.getUint32(at, true) : undefined;
      if (offset + at + (size ?? 4) > records.length) {
        throw truncated(layout.file, `it ends inside feature ${entries.count}`);
      }
      if (size === undefined) break;
      checkRecordSize(size, entries.count, layout.file);
      wanted = Math.max(CHUNK_BYTES, size);
      if (at + size > block.bytes.length) break;
      const feature = new FlatGeobufFeature(layout, entries.count, offset + at, size);
      feature.block = block;
      feature.start = at;
      entries.add(feature.envelope(box), size);
      at += size;
    }
    offset += at;
  }
  return entries;
}

function buildNodePages(entries: IndexEntries): NodePages {
  const bytes = new Uint8Array(calcTreeSize(entries.count, DEFAULT_NODE_SIZE));
  let length = 0;
  for (const chunk of encodeTree(entries, entries.originalOrder())) {
    bytes.set(chunk, length);
    length += chunk.length;
  }
  const pageBytes = NODES_PER_PAGE * NODE_ITEM_BYTE_LEN;
  const blocks = new Map<number, Block>();
  for (let at = 0; at < bytes.length; at += pageBytes) {
    blocks.set(at / pageBytes, new Block(bytes.subarray(at, at + pageBytes)));
  }
  return { has: () => true, load: () => Promise.resolve(blocks) };
}
