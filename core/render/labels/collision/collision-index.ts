// A spatial index of boxes on a uniform grid, and the tests for whether two boxes or two labels collide.
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Candidate } from "../candidates/anchor.ts";

const MIN_CELL_SIZE = 64;
const MAX_CELLS_ACROSS = 256;

/**
 * Finds items by their boxes. Items outside `window` share the cells at its edge, so they are found too, but more
 * slowly.
 */
export class CollisionIndex<Item extends { readonly box: Readonly<Envelope> }> {
  private readonly left: number;
  private readonly top: number;
  private readonly cellsPerPixel: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly cells: (Item[] | undefined)[];

  constructor(window: Readonly<Envelope>) {
    const [width, height] = [window[2] - window[0], window[3] - window[1]];
    this.left = window[0];
    this.top = window[1];
    this.cellsPerPixel = 1 / Math.max(MIN_CELL_SIZE, width / MAX_CELLS_ACROSS, height / MAX_CELLS_ACROSS);
    this.columns = (width * this.cellsPerPixel + 1) | 0;
    this.rows = (height * this.cellsPerPixel + 1) | 0;
    this.cells = Array<undefined>(this.columns * this.rows).fill(undefined);
  }

  add(item: Item): void {
    const { box } = item;
    const first = this.column(box[0]);
    const last = this.column(box[2]);
    for (let row = this.row(box[1]), lastRow = this.row(box[3]); row <= lastRow; row++) {
      for (let cell = row * this.columns + first; cell <= row * this.columns + last; cell++)
        (this.cells[cell] ??= []).push(item);
    }
  }

  /** Whether any item within `distance` of the box passes the test. An item in several cells is tested only once. */
  some(box: Readonly<Envelope>, distance: number, test: (item: Item) => boolean): boolean {
    const left = box[0] - distance;
    const top = box[1] - distance;
    const right = box[2] + distance;
    const bottom = box[3] + distance;
    const first = this.column(left);
    const last = this.column(right);
    const firstRow = this.row(top);
    for (let row = firstRow, lastRow = this.row(bottom); row <= lastRow; row++) {
      for (let column = first; column <= last; column++) {
        const items = this.cells[row * this.columns + column];
        for (let i = 0; items && i < items.length; i++) {
          const own = items[i].box;
          if (own[0] > right || own[2] < left || own[1] > bottom || own[3] < top) continue;
          const wasVisited =
            (column > first && this.column(own[0]) < column) || (row > firstRow && this.row(own[1]) < row);
          if (!wasVisited && test(items[i])) return true;
        }
      }
    }
    return false;
  }

  private column(x: number): number {
    return Math.min(this.columns - 1, Math.max(0, (x - this.left) * this.cellsPerPixel)) | 0;
  }

  private row(y: number): number {
    return Math.min(this.rows - 1, Math.max(0, (y - this.top) * this.cellsPerPixel)) | 0;
  }
}

/**
 * Whether two boxes are less than `distance` apart in both x and y. With a negative distance they must overlap by more
 * than that.
 */
export function areNear(a: Readonly<Envelope>, b: Readonly<Envelope>, distance: number): boolean {
  return a[0] - distance < b[2] && b[0] - distance < a[2] && a[1] - distance < b[3] && b[1] - distance < a[3];
}

/** Whether two candidates come within `padding` pixels of each other. */
export function collide(a: Candidate, b: Candidate, padding: number): boolean {
  if (!areNear(a.box, b.box, padding)) return false;
  for (const own of a.boxes) for (const other of b.boxes) if (areNear(own, other, padding)) return true;
  return false;
}
