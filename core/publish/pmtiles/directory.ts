// Builds the directories of a PMTiles archive, which map tile ids to byte ranges: a root, and leaves if the entries do
// not fit into the root.
import { gzipSync } from "node:zlib";
import { VarintWriter } from "../../base/varints.ts";

/** The header and the root directory must lie within the first 16 KiB. */
const MAX_ROOT_BYTES = 16_384 - 127;
const MIN_LEAF_ENTRIES = 4096;
/** This many entries, of at most 14 bytes each, fit into the root even without compression. */
const MAX_LEAVES = 1100;

/** `runLength` tiles from `id` on, which all have the same bytes. A `runLength` of 0 points to a leaf directory. */
export interface DirectoryEntry {
  readonly id: number;
  readonly offset: number;
  readonly length: number;
  runLength: number;
}

/** Takes entries in order of id, and holds at most one leaf of entries uncompressed. */
export class Directories {
  entries: number = 0;
  readonly #leafEntries: number;
  readonly #leaves: Uint8Array[] = [];
  readonly #pointers: DirectoryEntry[] = [];
  #open: DirectoryEntry[] = [];

  constructor(maxEntries: number) {
    this.#leafEntries = Math.max(MIN_LEAF_ENTRIES, Math.ceil(maxEntries / MAX_LEAVES));
  }

  add(entry: DirectoryEntry): void {
    const last = this.#open.at(-1);
    if (last?.offset === entry.offset && last.id + last.runLength === entry.id) {
      last.runLength += entry.runLength;
      return;
    }
    if (this.#open.length === this.#leafEntries) this.#closeLeaf();
    this.#open.push(entry);
    this.entries++;
  }

  finish(): { root: Uint8Array; leaves: Uint8Array } {
    const whole = this.#leaves.length === 0 ? encodeDirectory(this.#open) : undefined;
    if (whole && whole.length <= MAX_ROOT_BYTES) return { root: whole, leaves: new Uint8Array() };
    this.#closeLeaf();
    return { root: encodeDirectory(this.#pointers), leaves: Buffer.concat(this.#leaves) };
  }

  #closeLeaf(): void {
    const leaf = encodeDirectory(this.#open);
    const last = this.#pointers.at(-1);
    this.#pointers.push({
      id: this.#open[0].id,
      offset: last ? last.offset + last.length : 0,
      length: leaf.length,
      runLength: 0,
    });
    this.#leaves.push(leaf);
    this.#open = [];
  }
}

/**
 * Writes the entries as varints, one field after another. An offset is written as 0 if its bytes directly follow those
 * of the previous entry, and otherwise as the offset plus 1.
 */
function encodeDirectory(entries: readonly DirectoryEntry[]): Uint8Array {
  const followsOn = ({ offset }: DirectoryEntry, before?: DirectoryEntry): boolean =>
    before !== undefined && offset === before.offset + before.length;
  const numbers = [
    [entries.length],
    entries.map(({ id }, index) => id - (entries[index - 1]?.id ?? 0)),
    entries.map(({ runLength }) => runLength),
    entries.map(({ length }) => length),
    entries.map((entry, index) => (followsOn(entry, entries[index - 1]) ? 0 : entry.offset + 1)),
  ];
  const writer = new VarintWriter();
  for (const number of numbers.flat()) writer.unsigned(number);
  return gzipSync(writer.finish());
}
