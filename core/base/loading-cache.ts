// A cache within the shared memory budget that also tracks the values that are being loaded, so none is loaded twice.
import { MemoryCache } from "./memory-cache.ts";

export class LoadingCache<Value extends object> {
  readonly #loaded: MemoryCache<Value>;
  readonly #loading = new Map<string, Promise<Value>>();
  readonly #sizeOf: (value: Value, key: string) => number;

  /** `share` is the most of the budget that this cache may take. */
  constructor(sizeOf: (value: Value, key: string) => number, share?: number) {
    this.#loaded = new MemoryCache(share);
    this.#sizeOf = sizeOf;
  }

  get(key: string): Value | undefined {
    return this.#loaded.get(key);
  }

  has(key: string): boolean {
    return this.#loaded.has(key);
  }

  set(key: string, value: Value): void {
    this.#loaded.set(key, value, this.#sizeOf(value, key));
  }

  /** Returns the load of this key that is under way, if there is one. */
  pending(key: string): Promise<Value> | undefined {
    return this.#loading.get(key);
  }

  /** Caches the result of `loading` once it arrives. A failed load is forgotten, so the next caller tries again. */
  track(key: string, loading: Promise<Value>): Promise<Value> {
    const tracked = loading.then((value) => {
      this.set(key, value);
      return value;
    });
    const forget = (): boolean => this.#loading.delete(key);
    this.#loading.set(key, tracked);
    tracked.then(forget, forget);
    return tracked;
  }
}
