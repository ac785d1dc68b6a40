// Joins lines that meet end to end, such as the segments of a street, so that a label can run across the joins. It is
// greedy: at each junction it takes the straightest continuation.
import { MeasuredLine, reversed } from "./measured-line.ts";

/** One end of a line. */
interface End {
  readonly line: MeasuredLine;
  readonly isStart: boolean;
}

export class LineMerger {
  private readonly junctions: Map<string, End[]> = new Map();
  private readonly lines: readonly MeasuredLine[];

  constructor(lines: readonly MeasuredLine[]) {
    this.lines = lines;
    for (const line of lines) {
      for (const isStart of [true, false]) {
        const key = keyOf(line.xy, isStart ? 0 : line.xy.length - 2);
        const ends = this.junctions.get(key) ?? [];
        this.junctions.set(key, ends);
        ends.push({ line, isStart });
      }
    }
  }

  /** Uses each line once, starting from the longest. With `directed`, no line is reversed. */
  mergeAll(directed: boolean): MeasuredLine[] {
    const used = new Set<MeasuredLine>();
    const longestFirst = this.lines.toSorted((a, b) => b.length - a.length);
    return longestFirst.flatMap((line) => (used.has(line) ? [] : this.extend(line, Infinity, directed, used).merged));
  }

  /**
   * Extends a line by at least `minLength` at each end, as far as there are lines to join. `start` is the distance
   * along the result at which the original line starts.
   */
  extend(
    line: MeasuredLine,
    minLength: number,
    directed: boolean,
    used: Set<MeasuredLine> = new Set(),
  ): { merged: MeasuredLine; start: number } {
    used.add(line);
    const after = this.follow(line.xy, minLength, directed ? true : undefined, used);
    const before = this.follow(reversed(line.xy), minLength, directed ? false : undefined, used);
    if (after.parts.length + before.parts.length === 0) return { merged: line, start: 0 };
    const parts = [...before.parts.map(reversed).reverse(), line.xy, ...after.parts];
    const xy = parts.flatMap((part, index) => [...part.subarray(index === 0 ? 0 : 2)]);
    return { merged: new MeasuredLine(Float64Array.from(xy)), start: before.length };
  }

  /**
   * Follows lines onward from the end of `from`. If `atStart` is defined, a line may be entered only at its start
   * (true) or only at its end (false).
   */
  private follow(
    from: Float64Array,
    minLength: number,
    atStart: boolean | undefined,
    used: Set<MeasuredLine>,
  ): { parts: Float64Array[]; length: number } {
    const parts: Float64Array[] = [];
    let length = 0;
    for (let xy = from; length < minLength;) {
      const heading = headingOf(xy, xy.length - 4, xy.length - 2);
      let best: { end: End; score: number } | undefined;
      for (const end of this.junctions.get(keyOf(xy, xy.length - 2)) ?? []) {
        if (used.has(end.line) || end.isStart !== (atStart ?? end.isStart)) continue;
        const last = end.line.xy.length - 2;
        const turn = heading - (end.isStart ? headingOf(end.line.xy, 0, 2) : headingOf(end.line.xy, last, last - 2));
        // The two small terms break ties by length and by side, so that the order of the lines does not matter.
        const score = Math.cos(turn) - 1e-6 / end.line.length + 1e-9 * Math.sin(turn);
        if (!best || score > best.score) best = { end, score };
      }
      if (!best) break;
      const { line, isStart } = best.end;
      used.add(line);
      parts.push((xy = isStart ? line.xy : reversed(line.xy)));
      length += line.length;
    }
    return { parts, length };
  }
}

function keyOf(xy: Float64Array, at: number): string {
  return `${xy[at]} ${xy[at + 1]}`;
}

function headingOf(xy: Float64Array, from: number, to: number): number {
  return Math.atan2(xy[to + 1] - xy[from + 1], xy[to] - xy[from]);
}
