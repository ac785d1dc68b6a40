import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";
import type { LoadedMap } from "../../map/load.ts";
import type { CachedTileAddress } from "../../state/keys.ts";
import type { Change, MapRecord } from "../../state/record.ts";
import { BLOCK_SIDE, blockAround, blockView, tileCount, type Block } from "../blocks.ts";
import { readReaches, type Reach, type Reaches } from "../prepare/buffers.ts";
import { ChangedArea } from "./changed-area.ts";

/** Most of a large cache is far from any change, and is cleared a square at a time. */
const SIDES = [BLOCK_SIDE ** 2, BLOCK_SIDE];

interface LoadedChange {
  /** By layer. */
  readonly areas: readonly (ChangedArea | undefined)[];
  readonly reaches: readonly Reaches[];
}

/** Tells which tiles the changes in a map's record touch. Wherever it cannot tell, they do. */
export class History {
  readonly #map: LoadedMap;
  readonly #record: MapRecord;
  readonly #loaded = new Map<Change, Promise<LoadedChange | undefined>>();
  readonly #verdicts = new LRUCache<string, Promise<boolean>>({ max: 50_000 });

  constructor(map: LoadedMap, record: MapRecord) {
    this.#map = map;
    this.#record = record;
  }

  /** Whether a tile that was right for generation `since` may be wrong now. */
  async touchesTile(address: CachedTileAddress, since: number): Promise<boolean> {
    for (const side of [...SIDES, 1]) {
      const block = blockAround(this.#map, address, side);
      if (!block) return true;
      if (side === 1) return this.touches(block, since);
      const key = `${since} ${block.grid} ${block.z} ${side} ${block.minX} ${block.minY}`;
      const verdict = this.#verdicts.get(key) ?? this.touches(block, since);
      this.#verdicts.set(key, verdict);
      if (!(await verdict)) break;
    }
    return false;
  }

  async touches(block: Block, since: number): Promise<boolean> {
    const changes = this.#record.changes.filter(({ generation }) => generation > since);
    if (changes.length !== this.#record.generation - since) return true;
    for (const change of changes) {
      const loading = this.#loaded.get(change) ?? this.#load(change);
      this.#loaded.set(change, loading);
      const loaded = await loading;
      if (!loaded || (await this.#isTouchedBy(loaded, block))) return true;
    }
    return false;
  }

  async #isTouchedBy({ areas, reaches }: LoadedChange, block: Block): Promise<boolean> {
    const grid = block.grid ?? this.#map.grids[0].id;
    const view = blockView(this.#map, block);
    try {
      for (const [layer, area] of areas.entries()) {
        const reach = area && greatest(reaches.map((table) => table[grid][block.z][layer]));
        if (reach && (await area.touches(view, reach, tileCount([block]) > 1))) return true;
      }
      return false;
    } catch (error) {
      // A reach of many worlds is refused by the projection.
      if (error instanceof InputError) return true;
      throw error;
    }
  }

  async #load({ boxes, reaches: keys }: Change): Promise<LoadedChange | undefined> {
    if (!boxes) return undefined;
    const { derived, layers } = this.#map;
    const reaches = await Promise.all(keys.map((key) => readReaches(derived, key)));
    const stored = await Promise.all(boxes.map((key) => (key === null ? null : derived.read(key))));
    if (!reaches.every((table) => table !== undefined) || stored.includes(undefined)) return undefined;
    return {
      reaches,
      areas: stored.map((file, index) => (file ? new ChangedArea(file.bytes, layers[index]) : undefined)),
    };
  }
}

function greatest(reaches: readonly Reach[]): Reach {
  const drawn = reaches.filter((reach) => reach !== null);
  const most = (part: number): number => Math.max(...drawn.map((reach) => reach[part]));
  return drawn.length === 0 ? null : [most(0), most(1), most(2)];
}
