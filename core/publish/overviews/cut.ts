// Splits the lines or rings of a large geometry into compact pieces, so that a tile reads only the pieces in view.
import { emptyEnvelope, expandToVertices } from "../../geometry/envelope.ts";
import { distanceAlongCurve } from "../../sources/flatgeobuf/write/hilbert.ts";
import { cutRing } from "./cut-ring.ts";
import type { RunWithCuts } from "./run.ts";

/** The number of vertices in a piece. That is 8 KB, which is little for a tile to read if it shows only a corner. */
export const PIECE_VERTICES: number = 512;
/** A line is split at the longest of the last so many segments that fit into a piece. */
const BREAK_CHOICES = 32;
/** A position on the Hilbert curve (28 bits) and the index of a run (25 bits) are packed into one sortable number. */
const CURVE_SIDE = 2 ** 14;
const MAX_RUNS = 2 ** 25;

/**
 * Long runs are cut, and short runs that lie close together are grouped. A hole may end up in another piece than its
 * shell, which is harmless because all the pieces in view are filled together.
 */
export function cutIntoPieces(runs: readonly RunWithCuts[], areRings: boolean): RunWithCuts[][] {
  const pieces: RunWithCuts[][] = [];
  const small: RunWithCuts[] = [];
  for (const run of runs) {
    if (run.xy.length / 2 <= PIECE_VERTICES) small.push(run);
    else for (const part of areRings ? cutRing(run, PIECE_VERTICES) : cutLine(run)) pieces.push([part]);
  }
  return pieces.concat(groupNearby(small));
}

/** Consecutive parts share a segment, so that every line join is drawn whole. */
function cutLine({ xy }: RunWithCuts): RunWithCuts[] {
  const lengthFrom = (i: number): number => Math.hypot(xy[i * 2 + 2] - xy[i * 2], xy[i * 2 + 3] - xy[i * 2 + 1]);
  const parts: RunWithCuts[] = [];
  let first = 0;
  while (xy.length / 2 - first > PIECE_VERTICES) {
    let shared = first + PIECE_VERTICES - 2;
    for (let i = shared, earliest = shared - BREAK_CHOICES; i > earliest; i--) {
      if (lengthFrom(i) > lengthFrom(shared)) shared = i;
    }
    parts.push({ xy: xy.subarray(first * 2, shared * 2 + 4) });
    first = shared;
  }
  return [...parts, { xy: xy.subarray(first * 2) }];
}

/** Groups the runs that start near each other, by their order on a Hilbert curve. */
function groupNearby(runs: readonly RunWithCuts[]): RunWithCuts[][] {
  const box = emptyEnvelope();
  for (const { xy } of runs) expandToVertices(box, xy, 0, 1);
  const cell = Math.max(box[2] - box[0], box[3] - box[1]) / (CURVE_SIDE - 1) || 1;
  const keys = Float64Array.from(runs, ({ xy }, index) => {
    return (
      distanceAlongCurve(Math.floor((xy[0] - box[0]) / cell), Math.floor((xy[1] - box[1]) / cell)) * MAX_RUNS + index
    );
  });
  const groups: RunWithCuts[][] = [];
  let room = 0;
  for (const key of keys.sort()) {
    const run = runs[key % MAX_RUNS];
    if (run.xy.length / 2 > room) {
      groups.push([]);
      room = PIECE_VERTICES;
    }
    groups[groups.length - 1].push(run);
    room -= run.xy.length / 2;
  }
  return groups;
}
