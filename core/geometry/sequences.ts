// Coordinate sequences with their Z and M values, and the steps by which the readers of WKB, WKT and SDO_GEOMETRY
// build geometries and curves from them.
import { lineariseArcs } from "./arcs.ts";
import { joinRuns } from "./build.ts";
import type { SimpleGeometry } from "./geometry.ts";

/** The coordinates of one line, ring or point. */
export type CoordinateSequence = Pick<SimpleGeometry, "xy" | "z" | "m">;

/** Returns views on the vertices from `from` up to, but not including, `to`. */
export function sliceSequence({ xy, z, m }: CoordinateSequence, from: number, to: number): CoordinateSequence {
  return { xy: xy.subarray(from * 2, to * 2), z: z?.subarray(from, to), m: m?.subarray(from, to) };
}

/** Returns each line or ring. Unlike `runsOf`, this includes the Z and M values. */
export function sequencesOf(geometry: SimpleGeometry): CoordinateSequence[] {
  const { xy, ends = xy.length > 0 ? [xy.length / 2] : [] } = geometry;
  return Array.from(ends, (end, index) => sliceSequence(geometry, ends[index - 1] ?? 0, end));
}

/** Empty sequences are dropped. A sequence that lacks the Z or M values of the others gets zeros. */
export function geometryFromSequences<Type extends SimpleGeometry["type"]>(
  type: Type,
  all: readonly CoordinateSequence[],
): SimpleGeometry & { type: Type } {
  const sequences = all.filter(({ xy }) => xy.length > 0);
  if (sequences.length === 1) return { ...sequences[0], type } as SimpleGeometry & { type: Type };
  function ordinates(name: "z" | "m"): Float64Array | undefined {
    if (!sequences.some((sequence) => sequence[name])) return undefined;
    return joinRuns(sequences.map((sequence) => sequence[name] ?? new Float64Array(sequence.xy.length / 2))).xy;
  }
  const geometry = { type, ...joinRuns(sequences.map(({ xy }) => xy)), z: ordinates("z"), m: ordinates("m") };
  return geometry as SimpleGeometry & { type: Type };
}

/** Drops the first vertex of a section of a compound curve if it repeats the end of the previous section. */
export function withoutSharedStart(
  sequence: CoordinateSequence,
  index: number,
  sequences: readonly CoordinateSequence[],
): CoordinateSequence {
  const before = sequences[index - 1]?.xy;
  if (before?.at(-2) !== sequence.xy[0] || before.at(-1) !== sequence.xy[1]) return sequence;
  return sliceSequence(sequence, 1, sequence.xy.length / 2);
}

/** Replaces arcs with straight segments. Z and M are interpolated between the control points, which remain vertices. */
export function lineariseSequence({ xy: controls, z, m }: CoordinateSequence): CoordinateSequence {
  const xy = lineariseArcs(controls);
  function interpolate(values: Float64Array): Float64Array {
    const all = new Float64Array(xy.length / 2).fill(values[0]);
    for (let control = 1, from = 0, to = 1; to < all.length && control < values.length; to++) {
      if (xy[to * 2] !== controls[control * 2] || xy[to * 2 + 1] !== controls[control * 2 + 1]) continue;
      const step = (values[control] - values[control - 1]) / (to - from);
      for (let at = from + 1; at <= to; at++) all[at] = values[control] - step * (to - at);
      [from, control] = [to, control + 1];
    }
    return all;
  }
  return { xy, z: z && interpolate(z), m: m && interpolate(m) };
}
