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
  /** For a cache with a share of the budget: the sizes of its entries, in their order of use. */
  readonly #sizes: LRUCache<string, number> | undefined;

  /** A cache with a `share` below 1 evicts its own entries once they take up that part of the budget. */
  constructor(share: number = 1) {
    if (share >= 1) return;
    this.#sizes = new LRUCache({
      maxSize: Math.floor(BUDGET_BYTES * share),
      dispose(_, key, reason) {
        if (reason === "evict") evict(key);
      },
    });
  }

  get(key: string | number): Value | undefined {
    const fullKey = this.#prefix + key;
    this.#sizes?.get(fullKey);
    return entries.get(fullKey)?.value as Value | undefined;
  }

  has(key: string | number): boolean {
    return entries.has(this.#prefix + key);
  }

  /** `onEvict` is called when the value is pushed out, which is at once if it is too large to keep. */
  set(key: string | number, value: Value, bytes: number, onEvict?: () => void): void {
    const fullKey = this.#prefix + key;
    const size = Math.ceil(bytes) + ENTRY_BYTES;
    if (size > (this.#sizes?.maxSize ?? BUDGET_BYTES)) {
      this.delete(key);
      return onEvict?.();
    }
    this.#sizes?.set(fullKey, size, { size });
    entries.set(fullKey, { value, onEvict }, { size });
  }

  delete(key: string | number): void {
    this.#sizes?.delete(this.#prefix + key);
    entries.delete(this.#prefix + key);
  }
}

function evict(fullKey: string): void {
  const entry = entries.peek(fullKey);
  entries.delete(fullKey);
  entry?.onEvict?.();
}
