// Request coalescing for tiles: concurrent requests for the same tile share one render.
import { tileKey, type CachedTileAddress } from "../../core/api/base.ts";
import type { TileAnswer, TileService } from "../../core/api/tiles.ts";
import { unlessAborted } from "./deadline.ts";

interface PendingTile {
  readonly answer: Promise<TileAnswer>;
  readonly controller: AbortController;
  waiting: number;
}

/** A shared render is aborted only when no request is waiting for it any more. */
export class TileCoalescer {
  readonly #maps: TileService;
  readonly #pending = new Map<string, PendingTile>();

  constructor(maps: TileService) {
    this.#maps = maps;
  }

  async get(name: string, address: CachedTileAddress, signal: AbortSignal): Promise<TileAnswer> {
    const key = tileKey(name, address);
    const joined = this.#pending.get(key);
    const pending = joined ?? this.#start(name, address);
    this.#pending.set(key, pending);
    pending.waiting++;
    const startTime = performance.now();
    try {
      const answer = await unlessAborted(pending.answer, signal);
      return joined ? { ...answer, cache: "hit", timings: { wait: performance.now() - startTime } } : answer;
    } finally {
      if (--pending.waiting === 0) {
        this.#pending.delete(key);
        if (signal.aborted) pending.controller.abort(signal.reason);
      }
    }
  }

  #start(name: string, address: CachedTileAddress): PendingTile {
    const controller = new AbortController();
    return { answer: this.#maps.tile(name, address, { signal: controller.signal }), controller, waiting: 0 };
  }
}
