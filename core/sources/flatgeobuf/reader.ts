// Opens a FlatGeobuf file and scans it. A scan searches the packed R-tree (tree.ts), then reads the matching records in
// batches (records.ts). Every read names the version that was opened, so a scan never mixes two versions.
import { GeometryType } from "flatgeobuf/lib/mjs/flat-geobuf/geometry-type.js";
import { calcTreeSize, DEFAULT_NODE_SIZE, NODE_ITEM_BYTE_LEN } from "flatgeobuf/lib/mjs/packedrtree.js";
import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";
import { isEmptyEnvelope } from "../../geometry/envelope.ts";
import { VersionConflict, type Storage, type StoredObject } from "../../storage/storage.ts";
import { Pages, type PinnedFile } from "../pages.ts";
import type { FeatureSource, Scan, Schema } from "../source.ts";
import { LARGE_FEATURE_BYTES, layoutOf, type FlatGeobufFeature, type RecordLayout } from "./feature.ts";
import { headerEnd, parseHeader, PREAMBLE_BYTES, truncated } from "./header.ts";
import { attachRecords, requestBatch, type Batch } from "./records.ts";
import { NODES_PER_PAGE, PackedRTree, type NodeRanges } from "./tree.ts";
import { indexInMemory } from "./unindexed.ts";

/** The size of the first read: enough for the header and the top of the index, or for the whole of a small file. */
const HEAD_BYTES = 64 * 1024;
const MAX_HEAD_BYTES = 2 ** 20;
/** With this page size, a record that is larger than `LARGE_FEATURE_BYTES` never fits in one page. */
const RECORD_PAGE_BYTES = LARGE_FEATURE_BYTES;

/**
 * Remote batches are large, since each costs a round trip. Local batches are small, which is cheaper to garbage
 * collect.
 */
const REMOTE_BATCH = { leaves: 65536, bytes: 8 * 2 ** 20 };
const LOCAL_BATCH = { leaves: 2048, bytes: 2 * 2 ** 20 };

export interface FlatGeobufSource extends FeatureSource {
  /** The stored header, with its length prefix. */
  readonly header: Uint8Array;
  /** Whether the file has an index of its own. */
  readonly indexed: boolean;
  scan(scan: Scan): AsyncIterable<readonly FlatGeobufFeature[]>;
}

interface Contents {
  readonly layout: RecordLayout;
  readonly records: Pages;
  readonly tree: PackedRTree | undefined;
}

/**
 * The open files, so that opening a version again reuses its cached pages and any index that was built in memory. This
 * is outside the memory budget, because rebuilding an index means reading the whole file.
 */
const opened = new LRUCache<string, FlatGeobufSource>({
  maxSize: 128 * 2 ** 20,
  sizeCalculation: ({ indexed, schema, header }) =>
    2 ** 16 + header.length + (indexed ? 0 : (schema.count ?? 0) * NODE_ITEM_BYTE_LEN),
});

export function isFlatGeobuf(source: FeatureSource): source is FlatGeobufSource {
  return "header" in source;
}

export interface ReaderOptions {
  /** Finds an indexed copy of a file that has no index. Without a copy, the whole file is read to build an index. */
  readonly findCopy?: (version: string) => Promise<FlatGeobufSource | undefined>;
  /** The number of features, if known. The first read can then include all of the index above the leaves. */
  readonly count?: number;
}

/** Opens the current version of a file. */
export async function openFlatGeobuf(
  storage: Storage,
  key: string,
  { findCopy, count = 0 }: ReaderOptions = {},
): Promise<FlatGeobufSource> {
  const branches = storage.remote ? Math.ceil(count / (DEFAULT_NODE_SIZE - 1)) * NODE_ITEM_BYTE_LEN : 0;
  const head = await storage.read(key, { range: { start: 0, end: Math.min(MAX_HEAD_BYTES, HEAD_BYTES + branches) } });
  if (!head) throw new InputError("the file was not found", { file: key, fault: "missing" });
  const identity = JSON.stringify([storage.location, key, head.version]);
  const known = opened.get(identity);
  const copy = findCopy && !(known?.indexed ?? hasIndex(head)) && (await findCopy(head.version));
  if (copy) return copy;
  const source = known ?? (await open({ storage, key, version: head.version, size: head.size }, head));
  opened.set(identity, source);
  return source;
}

/** Returns false if the header is longer than the first read. That only costs a needless search for a copy. */
function hasIndex({ bytes, size, key }: StoredObject): boolean {
  const end = headerEnd(bytes, size, key);
  return end <= bytes.length && parseHeader(bytes.subarray(PREAMBLE_BYTES, end), key).nodeSize > 0;
}

async function open(file: PinnedFile, head: StoredObject): Promise<FlatGeobufSource> {
  const { storage, key, version, size } = file;
  const indexStart = headerEnd(head.bytes, size, key);
  const start =
    indexStart <= head.bytes.length ? head : await storage.read(key, { range: { start: 0, end: indexStart }, version });
  if (!start) throw new VersionConflict(key);
  const header = parseHeader(start.bytes.subarray(PREAMBLE_BYTES, indexStart), key);
  const layout = layoutOf(header, key);

  const indexed = header.nodeSize > 0;
  const recordsStart = indexStart + (indexed ? calcTreeSize(header.count, header.nodeSize) : 0);
  if (recordsStart > size) throw truncated(key, "it ends inside its index");
  const records = new Pages(file, recordsStart, size, RECORD_PAGE_BYTES);
  records.prime(head.bytes);

  let { count } = header;
  let tree: PackedRTree | undefined;
  if (indexed) {
    const pages = new Pages(file, indexStart, recordsStart, NODES_PER_PAGE * NODE_ITEM_BYTE_LEN);
    pages.prime(head.bytes);
    tree = new PackedRTree(pages, count, header.nodeSize, storage.remote);
  } else {
    ({ tree, count } = await indexInMemory(records, layout));
    if (count < header.count) throw truncated(key, `it has ${count} of its ${header.count} features`);
  }

  const root = await tree?.envelope();
  const envelope = root?.every(Number.isFinite) && !isEmptyEnvelope(root) ? root : tree && header.schema.envelope;
  const schema: Schema = { ...header.schema, count, envelope };
  return {
    name: key,
    version,
    schema,
    indexed,
    header: new Uint8Array(start.bytes.subarray(PREAMBLE_BYTES - 4, indexStart)),
    scan: (scan) => scanFile({ layout, records, tree }, scan, storage.remote),
    hasFeatures: (scan) => hasHit({ layout, records, tree }, scan),
  };
}

async function hasHit({ layout, records, tree }: Contents, scan: Scan): Promise<boolean> {
  if (!tree) return false;
  for (const ranges of splitRanges(await tree.findCandidateLeaves(scan), NODES_PER_PAGE)) {
    if ((await tree.findFeatures(ranges, scan, layout, records.length)).length > 0) return true;
  }
  return false;
}

async function* scanFile(
  { layout, records, tree }: Contents,
  scan: Scan,
  remote: boolean,
): AsyncGenerator<FlatGeobufFeature[]> {
  if (!tree) return;
  const limit = remote ? REMOTE_BATCH : LOCAL_BATCH;
  for (const ranges of splitRanges(await tree.findCandidateLeaves(scan), limit.leaves)) {
    const hits = await tree.findFeatures(ranges, scan, layout, records.length);
    scan.signal?.throwIfAborted();
    if (scan.xyOnly && layout.typeCode === GeometryType.Point && areInIndex(hits, records.length)) {
      yield hits;
      continue;
    }
    const request = (from: number): Batch | undefined =>
      from < hits.length ? requestBatch(records, hits, from, limit.bytes) : undefined;
    for (let batch = request(0); batch;) {
      scan.signal?.throwIfAborted();
      const ahead: Batch | undefined = remote ? request(batch.to) : undefined;
      const features = hits.slice(batch.from, batch.to);
      const [pages, large] = await batch.blocks;
      attachRecords(features, pages, large, records);
      yield features;
      batch = ahead ?? request(batch.to);
    }
  }
}

/**
 * Returns whether the index alone has these points' coordinates. The last record is always read, to detect truncation.
 */
function areInIndex(points: readonly FlatGeobufFeature[], featureBytes: number): boolean {
  const last = points.at(-1);
  return (
    last !== undefined && last.offset + last.size < featureBytes && points.every((point) => point.hasPointEnvelope())
  );
}

/** Splits ranges into groups of at most `maxNodes` nodes. */
function* splitRanges(ranges: NodeRanges, maxNodes: number): Generator<NodeRanges> {
  let group: NodeRanges = [];
  let room = maxNodes;
  for (let i = 0; i < ranges.length; i += 2) {
    for (let from = ranges[i]; from < ranges[i + 1];) {
      const to = Math.min(ranges[i + 1], from + room);
      group.push(from, to);
      room -= to - from;
      from = to;
      if (room > 0) continue;
      yield group;
      group = [];
      room = maxNodes;
    }
  }
  if (group.length > 0) yield group;
}
