import type { LRUCache } from "lru-cache";

/** Returns the cached promise for a key, or makes and caches one. A failure is forgotten, as it may be the network's. */
export function remember<T>(cache: LRUCache<string, Promise<T>>, key: string, make: () => Promise<T>): Promise<T> {
  const known = cache.get(key);
  if (known) return known;
  const making = make();
  cache.set(key, making);
  making.catch(() => cache.delete(key));
  return making;
}
