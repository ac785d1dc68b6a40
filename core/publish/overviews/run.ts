// One line or ring of an overview, with the flags that mark its cut edges.
import { emptyEnvelope, expandToVertices, type Envelope } from "../../geometry/envelope.ts";
import type { Lines, Polygon } from "../../geometry/geometry.ts";

/** `cuts` has the same meaning as `Polygon.cuts`. */
export interface RunWithCuts {
  readonly xy: Float64Array;
  readonly cuts?: Uint8Array | undefined;
}

/** Returns the lines or rings as drawing treats them: without vertices that are not finite, and with rings closed. */
export function cleanRunsOf(geometry: Lines | Polygon): RunWithCuts[] {
  const { xy, ends = [xy.length / 2] } = geometry;
  const cuts = geometry.type === "Polygon" ? geometry.cuts : undefined;
  const runs: RunWithCuts[] = [];
  let first = 0;
  for (const end of ends) {
    const run = finiteOnly({ xy: xy.subarray(first * 2, end * 2), cuts: cuts?.subarray(first, end) });
    if (run.xy.length >= 4) runs.push(geometry.type === "Polygon" ? closed(run) : run);
    first = end;
  }
  return runs;
}

export function envelopeOfRun({ xy }: RunWithCuts): Envelope {
  return expandToVertices(emptyEnvelope(), xy, 0, xy.length / 2);
}

/** Returns the vertices for which `kept` is 1. */
export function selectVertices({ xy, cuts }: RunWithCuts, kept: Uint8Array): RunWithCuts {
  const vertices = xy.length / 2;
  let count = 0;
  for (let i = 0; i < vertices; i++) count += kept[i];
  const selected = { xy: new Float64Array(count * 2), cuts: cuts && new Uint8Array(count) };
  for (let i = 0, at = 0; i < vertices; i++) {
    if (kept[i] === 0) continue;
    selected.xy[at * 2] = xy[i * 2];
    selected.xy[at * 2 + 1] = xy[i * 2 + 1];
    if (cuts && selected.cuts) selected.cuts[at] = cuts[i];
    at++;
  }
  return selected;
}

/** Concatenates the `cuts` of the runs. Returns undefined if no edge is cut. */
export function joinCuts(runs: readonly RunWithCuts[]): Uint8Array | undefined {
  if (!runs.some(({ cuts }) => cuts?.includes(1))) return undefined;
  return Buffer.concat(runs.map(({ xy, cuts }) => cuts ?? new Uint8Array(xy.length / 2)));
}

function finiteOnly(run: RunWithCuts): RunWithCuts {
  const { xy } = run;
  let sum = 0;
  for (let i = 0; i < xy.length; i++) sum += xy[i];
  if (Number.isFinite(sum)) return run;
  const kept = new Uint8Array(xy.length / 2).map((_, i) => Number(Number.isFinite(xy[i * 2] + xy[i * 2 + 1])));
  return selectVertices(run, kept);
}

function closed(ring: RunWithCuts): RunWithCuts {
  const { xy, cuts } = ring;
  if (xy[0] === xy[xy.length - 2] && xy[1] === xy[xy.length - 1]) return ring;
  const longer = new Float64Array(xy.length + 2);
  longer.set(xy);
  longer.set(xy.subarray(0, 2), xy.length);
  return { xy: longer, cuts: cuts && Buffer.concat([cuts, new Uint8Array(1)]) };
}
