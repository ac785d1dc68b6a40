import { gzipSync } from "node:zlib";

/** The header and the root directory must lie within the first 16 KiB. */
const MAX_ROOT_BYTES = 16_384 - 127;
const MIN_LEAF_ENTRIES = 4096;
/** So many entries of at most 14 bytes fit the root even uncompressed. */
const MAX_LEAVES = 1100;

/** `run` tiles from `id` on, all with the same bytes. With a `run` of 0 it points to a leaf directory. */
export interface DirectoryEntry {
  readonly id: number;
  readonly offset: number;
  readonly length: number;
  runLength: number;
}

/** Takes entries in order of id, and holds no more than one leaf of them uncompressed. */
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

/** Varints, a column at a time. An offset is 0 where it follows on from the one before, and otherwise one too many. */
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
  const bytes: number[] = [];
  for (let rest of numbers.flat()) {
    for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128));
    bytes.push(rest);
  }
  return gzipSync(Uint8Array.from(bytes));
}
