// Collects the input lines of `assemble` by their value, and counts the features that cannot be used.
import { InputError } from "../../base/errors.ts";
import { runsOf, simpleParts, type Geometry } from "../../geometry/geometry.ts";
import { dimensionOf } from "../../geometry/measures.ts";
import { concatenate, hasLength, type Run } from "../planar/runs.ts";
import { skipped, type AssemblyProblem } from "./problems.ts";

/** Values are rounded, since map sections that were computed separately may have 0.30000000000000004 for 0.3. */
const SIGNIFICANT_DIGITS = 12;

/** The rings of polygons count as lines. */
export class IsolinePieces {
  private readonly byValue: Map<number, Run[]> = new Map();
  private readonly skippedFor: Map<string, { count: number; x: number; y: number }> = new Map();

  add(geometry: Geometry | null, given: unknown): void {
    const parts = geometry ? simpleParts(geometry).filter(({ xy }) => xy.length > 0) : [];
    if (parts.length === 0) return;
    const runs = parts.filter((part) => dimensionOf(part) > 0).flatMap(runsOf);
    const value = numberOf(given);
    if (runs.length === 0) return this.skip("line", parts[0].xy);
    if (value === undefined) return this.skip("number as a value", parts[0].xy);
    if (!runs.every((run) => run.every(Number.isFinite))) {
      throw new InputError(`a line of ${value} has a coordinate that is not a number`);
    }
    const lines = this.byValue.get(value) ?? [];
    for (const line of runs.map((run) => concatenate([run])).filter(hasLength)) lines.push(line);
    if (lines.length > 0) this.byValue.set(value, lines);
  }

  /** Returns the lines of each value, from the lowest value. Throws if there are no lines. */
  levels(): { value: number; lines: Run[] }[] {
    if (this.byValue.size === 0) {
      const missing = [...this.skippedFor.keys()].join(" or no ");
      throw new InputError(`there are no lines to assemble${missing && `: the features have no ${missing}`}`);
    }
    return Array.from(this.byValue, ([value, lines]) => ({ value, lines })).sort((a, b) => a.value - b.value);
  }

  problems(): AssemblyProblem[] {
    return Array.from(this.skippedFor, ([missing, { count, x, y }]) => skipped([x, y], count, missing));
  }

  private skip(missing: string, [x, y]: Float64Array): void {
    const tally = this.skippedFor.get(missing) ?? { count: 0, x, y };
    tally.count++;
    this.skippedFor.set(missing, tally);
  }
}

function numberOf(given: unknown): number | undefined {
  const isNumeral = typeof given === "string" ? given.trim() !== "" : ["number", "bigint"].includes(typeof given);
  const number = isNumeral ? Number(given) : NaN;
  return Number.isFinite(number) ? Number(number.toPrecision(SIGNIFICANT_DIGITS)) : undefined;
}
