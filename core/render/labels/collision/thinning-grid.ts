// Thins out dense label requests before any text is laid out, by keeping only the best few in each cell of a grid. The
// grid is fixed in label space, and the result does not depend on the order of the requests, so all tiles agree.
import type { Labeller } from "../labeller.ts";
import { byRank, type LabelRequest } from "../request.ts";

/** The requests that a cell keeps if labels can take different positions around their points. */
const MOVABLE_CAPACITY = 6;
/**
 * The world's width is a multiple of this, in style pixels. Cells divide it evenly, so they continue across the
 * dateline.
 */
const PERIOD = 256;

export class ThinningGrid {
  private readonly cells: Map<number, LabelRequest[]> = new Map();
  private readonly period: number;
  private readonly cellsPerPeriod: number;
  private readonly capacity: number;

  /** The cells are at most `side` pixels wide. */
  constructor(side: number, ratio: number, capacity: number) {
    this.period = PERIOD * ratio;
    this.cellsPerPeriod = Math.ceil(this.period / side);
    this.capacity = capacity;
  }

  /** Adds a request. If its cell is full, returns the request that is left out, which may be the new one. */
  add(request: LabelRequest): LabelRequest | undefined {
    // The key repeats every 32,768 cells, which is more than a view spans.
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
 * Returns the grid that thins out points. Labels of points that are less than a letter apart collide, so only the best
 * can be drawn. Dropping the rest makes the work depend on the number of pixels and not on the density of the data.
 */
export function thinningGridFor(labeller: Labeller, isInTile: boolean): ThinningGrid {
  const { limits, options, ratio, anchorX, anchorY, dx, dy, rotation } = labeller;
  const isMovable =
    (options.maxDisplacement > 0 && !isInTile) || [anchorX, anchorY, dx, dy, rotation].some(({ varies }) => varies);
  return new ThinningGrid(limits.thinningCell, ratio, isMovable ? MOVABLE_CAPACITY : 1);
}

/**
 * Returns the grid that chooses which labels of a tile may be displaced. Dense labels leave room for only a few to
 * move.
 */
export function displacementGridFor({ limits, ratio }: Labeller): ThinningGrid {
  return new ThinningGrid(limits.displacementCell, ratio, MOVABLE_CAPACITY);
}
