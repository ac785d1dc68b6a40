// Answers whether a tile or a block is affected by the changes in a map's record since some generation. Whenever that
// cannot be known, the answer is yes.
import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";
import type { LoadedMap } from "../../map/load.ts";
import { readBuffers, type BufferTable, type LayerBuffer } from "../../state/buffer-table.ts";
import type { CachedTileAddress } from "../../state/keys.ts";
import type { Change, MapRecord } from "../../state/record.ts";
import { BLOCK_SIDE, blockAround, blockView, tileCount, type Block } from "../blocks.ts";
import { ChangedArea } from "./changed-area.ts";

/** Most of a large cache is far from any change, so blocks of these sizes are ruled out before single tiles. */
const SIDES = [BLOCK_SIDE ** 2, BLOCK_SIDE];

interface LoadedChange {
  /** One for each layer, or undefined for a layer that did not change. */
  readonly areas: readonly (ChangedArea | undefined)[];
  readonly buffers: readonly BufferTable[];
}

export class ChangeHistory {
  readonly #map: LoadedMap;
  readonly #record: MapRecord;
  readonly #loaded = new Map<Change, Promise<LoadedChange | undefined>>();
  readonly #blockResults = new LRUCache<string, Promise<boolean>>({ max: 50_000 });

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
      const result = this.#blockResults.get(key) ?? this.touches(block, since);
      this.#blockResults.set(key, result);
      if (!(await result)) break;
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

  async #isTouchedBy({ areas, buffers }: LoadedChange, block: Block): Promise<boolean> {
    const grid = block.grid ?? this.#map.grids[0].id;
    const view = blockView(this.#map, block);
    try {
      for (const [layer, area] of areas.entries()) {
        const buffer = area && largestBuffer(buffers.map((table) => table[grid][block.z][layer]));
        if (buffer && (await area.touches(view, buffer, tileCount([block]) > 1))) return true;
      }
      return false;
    } catch (error) {
      // The projection refuses a buffer that is many times as wide as the world.
      if (error instanceof InputError) return true;
      throw error;
    }
  }

  async #load({ boxes, buffers: keys }: Change): Promise<LoadedChange | undefined> {
    if (!boxes) return undefined;
    const { derived, layers } = this.#map;
    const buffers = await Promise.all(keys.map((key) => readBuffers(derived, key)));
    const stored = await Promise.all(boxes.map((key) => (key === null ? null : derived.read(key))));
    if (!buffers.every((table) => table !== undefined) || stored.includes(undefined)) return undefined;
    return {
      buffers,
      areas: stored.map((file, index) => (file ? new ChangedArea(file.bytes, layers[index]) : undefined)),
    };
  }
}

function largestBuffer(buffers: readonly LayerBuffer[]): LayerBuffer {
  const drawn = buffers.filter((buffer) => buffer !== null);
  const most = (part: number): number => Math.max(...drawn.map((buffer) => buffer[part]));
  return drawn.length === 0 ? null : [most(0), most(1), most(2)];
}
