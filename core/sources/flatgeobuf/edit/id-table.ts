// A hash table from feature id to positions, chained in typed arrays. An integer id takes 16 bytes, far less than in a
// `Map`.
import type { FeatureId } from "../../row.ts";

export class IdTable {
  isEmpty: boolean = true;
  readonly #capacity: number;
  /**
   * `ids` and `previous` are indexed by position, and `heads` by bucket. A link is a position plus one, and 0 ends a
   * chain.
   */
  #chains: { readonly ids: Float64Array; readonly previous: Uint32Array; readonly heads: Uint32Array } | undefined;
  readonly #others = new Map<string, number[]>();

  /** Positions from `capacity` on are expected to be few. */
  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  add(id: FeatureId, position: number): void {
    this.isEmpty = false;
    if (typeof id !== "number" || !Number.isSafeInteger(id) || position >= this.#capacity) {
      const known = this.#others.get(String(id));
      if (known) known.push(position);
      else this.#others.set(String(id), [position]);
      return;
    }
    const { ids, previous, heads } = (this.#chains ??= {
      ids: new Float64Array(this.#capacity),
      previous: new Uint32Array(this.#capacity),
      heads: new Uint32Array(this.#capacity),
    });
    const bucket = this.#bucketOf(id);
    ids[position] = id;
    previous[position] = heads[bucket];
    heads[bucket] = position + 1;
  }

  positionsOf(id: string): number[] {
    const found = [...(this.#others.get(id) ?? [])];
    const number = Number(id);
    if (!this.#chains || !Number.isSafeInteger(number) || String(number) !== id) return found;
    const { ids, previous, heads } = this.#chains;
    for (let link = heads[this.#bucketOf(number)]; link > 0; link = previous[link - 1]) {
      if (ids[link - 1] === number) found.push(link - 1);
    }
    return found;
  }

  /** The bits are mixed, because the ids may all be multiples of one number. */
  #bucketOf(id: number): number {
    const mixed = Math.imul(id ^ Math.imul(id / 2 ** 32, 0x85ebca6b), 0x9e3779b1);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % this.#capacity;
  }
}
