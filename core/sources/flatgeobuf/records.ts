// Reads the records of the features that an index search found (the hits), a batch at a time. Small records come from
// cached pages, and each large record is a block of its own.
import { InputError } from "../../base/errors.ts";
import { Block, type Pages } from "../pages.ts";
import { LARGE_FEATURE_BYTES, type FlatGeobufFeature } from "./feature.ts";
import { damaged, truncated } from "./header.ts";

/** This is about 16 million vertices. */
const MAX_FEATURE_BYTES = 256 * 2 ** 20;
/** The smallest record has a length prefix, the offset of a table, and the table. */
const MIN_FEATURE_BYTES = 12;

export function checkRecordSize(size: number, position: number, file: string): void {
  if (size < MIN_FEATURE_BYTES) throw damaged(file, `feature ${position} has a length of ${size} bytes`);
  if (size > MAX_FEATURE_BYTES) {
    const reason = `feature ${position} has ${size} bytes, over the limit of ${MAX_FEATURE_BYTES / 2 ** 20} MB`;
    throw new InputError(reason, { file, fault: "limit" });
  }
}

/** The hits from `from` up to but not including `to`, and the blocks that hold their records. */
export interface Batch {
  readonly from: number;
  readonly to: number;
  readonly blocks: Promise<[pages: Map<number, Block>, large: Block[]]>;
}

/** Starts to read the records from hit `from` on, until the batch has reached `maxBytes`. */
export function requestBatch(
  records: Pages,
  hits: readonly FlatGeobufFeature[],
  from: number,
  maxBytes: number,
): Batch {
  const pages: number[] = [];
  const large: FlatGeobufFeature[] = [];
  const to = listBlocks(records, hits, from, maxBytes, pages, large);
  const wholes = Promise.all(large.map(({ offset, size }) => records.loadWhole(offset, offset + size)));
  const blocks = Promise.all([records.load(pages), wholes]);
  // A batch that was read ahead is never awaited if the scan stops first.
  blocks.catch(() => undefined);
  return { from, to, blocks };
}

/** Adds the batch's page numbers to `pages` and its large features to `large`. Returns the index of the next hit. */
function listBlocks(
  { pageBytes, length }: Pages,
  hits: readonly FlatGeobufFeature[],
  from: number,
  maxBytes: number,
  pages: number[],
  large: FlatGeobufFeature[],
): number {
  let earliest = from === 0 ? 0 : hits[from - 1].offset + hits[from - 1].size;
  let loadedTo = 0;
  let bytes = 0;
  let to = from;
  for (; to < hits.length && bytes < maxBytes; to++) {
    const hit = hits[to];
    const { offset, size } = hit;
    const end = offset + size;
    if (end > length || offset >= length)
      throw truncated(hit.layout.file, `it ends before the end of feature ${hit.position}`);
    if (offset < earliest) throw damaged(hit.layout.file, "its index is out of order");
    earliest = end;
    checkRecordSize(size, hit.position, hit.layout.file);
    if (size > LARGE_FEATURE_BYTES) {
      large.push(hit);
      bytes += size;
    } else if (end > loadedTo) {
      for (let page = Math.floor(Math.max(offset, loadedTo) / pageBytes); page * pageBytes < end; page++) {
        pages.push(page);
        loadedTo = (page + 1) * pageBytes;
        bytes += pageBytes;
      }
    }
  }
  return to;
}

/** Points each feature of a batch at the block that holds its record. */
export function attachRecords(
  features: readonly FlatGeobufFeature[],
  pages: Map<number, Block>,
  large: readonly Block[],
  { pageBytes, length }: Pages,
): void {
  let nextLarge = 0;
  let page: Block | undefined;
  let pageStart = -pageBytes;
  for (let index = 0; index < features.length; index++) {
    const feature = features[index];
    const { offset, size } = feature;
    if (offset >= pageStart + pageBytes) {
      pageStart = offset - (offset % pageBytes);
      page = pages.get(pageStart / pageBytes);
    }
    if (offset + size <= pageStart + pageBytes) {
      feature.block = page as Block;
      feature.start = (offset - pageStart) | 0;
    } else {
      feature.block = size > LARGE_FEATURE_BYTES ? large[nextLarge++] : joinPages(pages, pageBytes, offset, size);
    }
    if (feature.block.view.getUint32(feature.start, true) + 4 > size) throw overlong(feature, length);
  }
}

function overlong({ layout, position, offset, size }: FlatGeobufFeature, featureBytes: number): InputError {
  return offset + size === featureBytes
    ? truncated(layout.file, `it ends inside feature ${position}`)
    : damaged(layout.file, `feature ${position} is longer than its index says`);
}

/** Copies a record that spans several pages into one block. */
function joinPages(pages: Map<number, Block>, pageBytes: number, start: number, size: number): Block {
  const bytes = Buffer.allocUnsafe(size);
  for (let copied = 0; copied < size;) {
    const page = pages.get(Math.floor((start + copied) / pageBytes)) as Block;
    copied += page.bytes.copy(bytes, copied, (start + copied) % pageBytes);
  }
  return new Block(bytes);
}
