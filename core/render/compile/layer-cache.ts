// What has been compiled and measured for one source of a loaded map. A request may copy a layer to give it another
// filter, style or variables. The copies share this cache, and its keys are made from content, so equal copies meet
// the same entries.
import { LRUCache } from "lru-cache";
import { remember } from "../../base/remember.ts";

/** One kind of entry, such as plans or measured buffers. Each kind has its own limit, so none evicts another. */
export class CacheSection<Value> {
  readonly maxEntries: number;
  /** Never set. It ties the section to the type of its values. */
  declare readonly value?: Value;

  constructor(maxEntries: number) {
    this.maxEntries = maxEntries;
  }
}

let cacheCount = 0;

export class LayerCache {
  readonly id: number = cacheCount++;
  readonly #sections = new Map<CacheSection<unknown>, LRUCache<string, Promise<unknown>>>();

  /** Returns the entry for a key, and calls `make` if there is none. */
  get<Value>(section: CacheSection<Value>, key: string, make: () => Promise<Value>): Promise<Value> {
    return remember(this.entries(section), key, make);
  }

  entries<Value>(section: CacheSection<Value>): LRUCache<string, Promise<Value>> {
    let entries = this.#sections.get(section);
    // With `max`, the library would allocate all the slots at once.
    entries ??= new LRUCache({ maxSize: section.maxEntries, sizeCalculation: () => 1 });
    this.#sections.set(section, entries);
    return entries as LRUCache<string, Promise<Value>>;
  }
}
