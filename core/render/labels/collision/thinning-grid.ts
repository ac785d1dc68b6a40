import type { Labeller } from "../labeller.ts";
import { byRank, type LabelRequest } from "../request.ts";

/** How many labels of one square are tried, where they can stand in different places around their points. */
const MOVABLE_CAPACITY = 6;
/** The world is a multiple of this wide, in a style's pixels. Squares divide it, so they go on across the dateline. */
const PERIOD = 256;

/** Keeps the best few offers in each square of a grid on the world, in whatever order they come. */
export class ThinningGrid {
  private readonly cells: Map<number, LabelRequest[]> = new Map();
  private readonly period: number;
  private readonly cellsPerPeriod: number;
  private readonly capacity: number;

  /** The squares are no larger than `side`. */
  constructor(side: number, ratio: number, capacity: number) {
    this.period = PERIOD * ratio;
    this.cellsPerPeriod = Math.ceil(this.period / side);
    this.capacity = capacity;
  }

  /** Gives the offer that there is now no room for, if any. */
  add(request: LabelRequest): LabelRequest | undefined {
    // No view is so large that two of its squares have one key.
    const key = (this.cellAt(request.x) & 0x7fff) | ((this.cellAt(request.y) & 0x7fff) << 15);
    const kept = this.cells.get(key);
    if (!kept) {
      this.cells.set(key, [request]);
    } else if (kept.length < this.capacity) {
      kept.push(request);
    } else {
      let worst = 0;
      for (let i = 1; i < kept.length; i++) if (byRank(kept[worst], kept[i]) < 0) worst = i;
      const evicted = byRank(request, kept[worst]) < 0 ? kept[worst] : request;
      if (evicted !== request) kept[worst] = request;
      return evicted;
    }
    return undefined;
  }

  requests(): LabelRequest[] {
    const requests: LabelRequest[] = [];
    for (const kept of this.cells.values()) for (const request of kept) requests.push(request);
    return requests;
  }

  private cellAt(coordinate: number): number {
    return Math.floor((coordinate * this.cellsPerPeriod) / this.period);
  }
}

/**
 * Of points closer together than a letter is large, only the best have any hope. Without the others, a tile's work
 * follows its pixels, however dense the data.
 */
export function thinningGridFor(labeller: Labeller, isInTile: boolean): ThinningGrid {
  const { limits, options, ratio, anchorX, anchorY, dx, dy, rotation } = labeller;
  const isMovable =
    (options.maxDisplacement > 0 && !isInTile) || [anchorX, anchorY, dx, dy, rotation].some(({ varies }) => varies);
  return new ThinningGrid(limits.thinningCell, ratio, isMovable ? MOVABLE_CAPACITY : 1);
}

/** A throng leaves little room to move into, so in a tile only the best few of each district have a second try. */
export function displacementGridFor({ limits, ratio }: Labeller): ThinningGrid {
  return new ThinningGrid(limits.displacementCell, ratio, MOVABLE_CAPACITY);
}
