// The one memory budget for cached bytes: pages of FlatGeobuf, raster blocks, fonts, graphics and sprites. All of a
// thread's caches share it, and the entry that was used least recently is evicted first, whichever cache it is in.
import { LRUCache } from "lru-cache";

const DEFAULT_MEGABYTES = 192;
const BUDGET_BYTES = Math.ceil(Math.max(1, Number(process.env.TILEPRESS_CACHE_MB) || DEFAULT_MEGABYTES) * 2 ** 20);
/** Roughly what an entry costs apart from its contents. */
const ENTRY_BYTES = 512;

interface Entry {
  readonly value: unknown;
  readonly onEvict: (() => void) | undefined;
}

const entries = new LRUCache<string, Entry>({
  maxSize: BUDGET_BYTES,
  dispose(entry, _, reason) {
    if (reason === "evict") entry.onEvict?.();
  },
});
let cacheCount = 0;

/** A cache with keys of its own, within the shared budget. It outlasts the requests of a warm function. */
export class MemoryCache<Value> {
  readonly #prefix: string = `${cacheCount++}:`;

  get(key: string | number): Value | undefined {
    return entries.get(this.#prefix + key)?.value as Value | undefined;
  }

  has(key: string | number): boolean {
    return entries.has(this.#prefix + key);
  }

  /** `onEvict` is called when the budget pushes the value out, which is at once if it is larger than the budget. */
  set(key: string | number, value: Value, bytes: number, onEvict?: () => void): void {
    const size = Math.ceil(bytes) + ENTRY_BYTES;
    entries.set(this.#prefix + key, { value, onEvict }, { size });
    if (size > BUDGET_BYTES) onEvict?.();
  }

  delete(key: string | number): void {
    entries.delete(this.#prefix + key);
  }
}
