// The problems that `assemble` reports, and their messages.

/** A fault in the lines that `assemble` had to work around, and its position. */
export interface AssemblyProblem {
  kind: "unclosed" | "crossing" | "mismatch" | "guessed" | "skipped";
  message: string;
  position: [x: number, y: number];
  /** The values of the lines concerned. */
  values: number[];
  /** For an unclosed line: the distance to the nearest other loose end of its value, or to the border. */
  gap?: number;
}

type Point = AssemblyProblem["position"];

export function unclosed(position: Point, value: number, gap: number, isToBorder: boolean): AssemblyProblem {
  const nearest = `${Number(gap.toPrecision(3))} from ${isToBorder ? "the border" : "the nearest loose end"}`;
  const message = `a line of ${value} ends ${nearest}, and is left out`;
  return { kind: "unclosed", message, position, values: [value], gap };
}

export function crossing(position: Point, values: number[]): AssemblyProblem {
  return { kind: "crossing", message: `lines of ${listOf(values)} cross or touch`, position, values };
}

export function mismatch(position: Point, values: number[]): AssemblyProblem {
  const message = `a line is missing or has the wrong value in the area along the lines of ${listOf(values)}`;
  return { kind: "mismatch", message, position, values };
}

export function guessed(position: Point, value: number): AssemblyProblem {
  const message = `nothing tells which side of ${value} is higher, so the area here is taken to be below it: give a point above or below`;
  return { kind: "guessed", message, position, values: [value] };
}

export function skipped(position: Point, count: number, missing: string): AssemblyProblem {
  const features = count === 1 ? "a feature" : `${count.toLocaleString("en")} features, the first of them here`;
  return { kind: "skipped", message: `left out for having no ${missing}: ${features}`, position, values: [] };
}

function listOf(values: readonly number[]): string {
  return values.length > 1 ? `${values.slice(0, -1).join(", ")} and ${values.at(-1)}` : String(values[0]);
}
