// A spatial index of the ends of open lines.
import Flatbush from "flatbush";
import type { Run } from "../planar/runs.ts";

/** This is enough for real data, and keeps a huge tolerance from pairing every end with every other end. */
const MAX_NEIGHBOURS = 12;

export function otherEnd(end: number): number {
  return end ^ 1;
}

export function lineOf(end: number): number {
  return end >> 1;
}

/** Line n starts at end 2n, and stops at end 2n + 1. */
export class LineEnds {
  readonly lines: readonly Run[];
  readonly count: number;
  private readonly tree: Flatbush | undefined;

  constructor(lines: readonly Run[]) {
    this.lines = lines;
    this.count = lines.length * 2;
    if (lines.length === 0) return;
    this.tree = new Flatbush(this.count);
    for (let end = 0; end < this.count; end++) this.tree.add(...this.position(end));
    this.tree.finish();
  }

  /** Returns the position of the end, or of the vertex that is `steps` vertices in from the end. */
  position(end: number, steps: number = 0): [x: number, y: number] {
    const line = this.lines[lineOf(end)];
    const at = end % 2 === 0 ? steps * 2 : line.length - 2 - steps * 2;
    return [line[at], line[at + 1]];
  }

  /** Returns the other ends within the distance, nearest first. */
  near(end: number, maxDistance: number): number[] {
    const found = this.tree?.neighbors(...this.position(end), MAX_NEIGHBOURS + 1, maxDistance) ?? [];
    return found.filter((other) => other !== end);
  }

  gap(end: number, other: number, steps: number = 0): number {
    const [[x0, y0], [x1, y1]] = [this.position(end, steps), this.position(other, steps)];
    return Math.hypot(x1 - x0, y1 - y0);
  }
}
