import { MemoryCache } from "../../base/memory-cache.ts";
import type { Samples } from "./samples.ts";

/** Decoded blocks, of all rasters together. */
const kept = new MemoryCache<Samples>();
const coming = new Map<string, Promise<Samples>>();

/** The block of each key. `make` is given the indexes of those that are neither kept nor on their way. */
export function cachedBlocks(
  keys: readonly string[],
  make: (lacking: readonly number[]) => Promise<readonly Samples[]>,
): Promise<Samples[]> {
  const blocks = keys.map((key) => kept.get(key) ?? coming.get(key));
  const lacking = [...keys.keys()].filter((index) => !blocks[index]);
  const making = lacking.length > 0 ? make(lacking) : Promise.resolve([]);
  lacking.forEach((index, place) => {
    const key = keys[index];
    const block = making
      .then((made) => {
        kept.set(key, made[place], made[place].buffer.byteLength);
        return made[place];
      })
      .finally(() => coming.delete(key));
    coming.set(key, (blocks[index] = block));
  });
  return Promise.all(blocks as (Samples | Promise<Samples>)[]);
}
