import { LoadingCache } from "../../base/loading-cache.ts";
import type { Samples } from "./samples.ts";

/** The decoded blocks of all rasters. */
const cache = new LoadingCache<Samples>((samples) => samples.buffer.byteLength);

/** Returns the block for each key. `load` gets the indexes of the keys that are neither cached nor being loaded. */
export function cachedBlocks(
  keys: readonly string[],
  load: (missing: readonly number[]) => Promise<readonly Samples[]>,
): Promise<Samples[]> {
  const blocks = keys.map((key) => cache.get(key) ?? cache.pending(key));
  const missing = [...keys.keys()].filter((index) => !blocks[index]);
  const loading = missing.length > 0 ? load(missing) : Promise.resolve([]);
  missing.forEach((index, position) => {
    const block = loading.then((loaded) => loaded[position]);
    blocks[index] = cache.track(keys[index], block);
  });
  return Promise.all(blocks as (Samples | Promise<Samples>)[]);
}
