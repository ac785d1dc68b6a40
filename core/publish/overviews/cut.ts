import { emptyEnvelope, expandToVertices } from "../../geometry/envelope.ts";
import { distanceAlongCurve } from "../../sources/flatgeobuf/write/hilbert.ts";
import { cutRing } from "./cut-ring.ts";
import type { RunWithCuts } from "./run.ts";

/** The vertices in a piece: 8 KB, which is little to read for a tile that shows only a corner of it. */
export const PIECE_VERTICES: number = 512;
/** A line is broken at the longest of this many segments. */
const BREAK_CHOICES = 32;
/** A place on the curve and the index of a run share the 53 bits of a number. */
const CURVE_SIDE = 2 ** 14;
const MAX_RUNS = 2 ** 25;

/**
 * Deals the lines or rings of one geometry into pieces that each lie in one place. A hole may go to another piece than
 * its shell, since the pieces in view are filled together.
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

/** Neighbouring parts share a segment, so that every join is drawn as one. */
function cutLine({ xy }: RunWithCuts): RunWithCuts[] {
  const lengthFrom = (i: number): number => Math.hypot(xy[i * 2 + 2] - xy[i * 2], xy[i * 2 + 3] - xy[i * 2 + 1]);
  const parts: RunWithCuts[] = [];
  let first = 0;
  while (xy.length / 2 - first > PIECE_VERTICES) {
    let shared = first + PIECE_VERTICES - 2;
    for (let i = shared, least = shared - BREAK_CHOICES; i > least; i--) {
      if (lengthFrom(i) > lengthFrom(shared)) shared = i;
    }
    parts.push({ xy: xy.subarray(first * 2, shared * 2 + 4) });
    first = shared;
  }
  return [...parts, { xy: xy.subarray(first * 2) }];
}

/** Puts runs that begin near each other together, by their order on Hilbert's curve. */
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
