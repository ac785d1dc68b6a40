import { emptyEnvelope, expandToVertices } from "./envelope.ts";
import type { Lines, Polygon } from "./geometry.ts";

/** The segments in a stretch. Stretch n runs from vertex n * STRETCH to the first vertex of the next. */
export const CHUNK_SEGMENTS: number = 64;
/** Smaller geometries are quicker to walk than to index. */
const MIN_INDEXED_VERTICES = 2048;

/** Envelopes of the parts of a large geometry, by which a tile passes over what is outside it or under a pixel. */
export interface OutlineIndex {
  /** Four numbers for each line or ring. */
  readonly runs: Float64Array;
  /** Four numbers for each stretch. One that holds the end of a ring covers the start of the next too. */
  readonly chunks: Float64Array;
}

const indexes = new WeakMap<Lines | Polygon, OutlineIndex>();

/** Made once for as long as the geometry is cached. A small one has none. */
export function outlineIndexOf(geometry: Lines | Polygon): OutlineIndex | undefined {
  if (geometry.xy.length < MIN_INDEXED_VERTICES * 2) return undefined;
  const index = indexes.get(geometry) ?? buildIndex(geometry);
  indexes.set(geometry, index);
  return index;
}

function buildIndex({ xy, ends }: Lines | Polygon): OutlineIndex {
  const vertices = xy.length / 2;
  const box = emptyEnvelope();
  const cover = (boxes: Float64Array, index: number, from: number, to: number): void => {
    box[0] = box[1] = Infinity;
    box[2] = box[3] = -Infinity;
    expandToVertices(box, xy, from, to);
    for (let side = 0; side < 4; side++) boxes[index * 4 + side] = box[side];
  };

  const chunks = new Float64Array(Math.ceil(vertices / CHUNK_SEGMENTS) * 4);
  for (let from = 0; from < vertices; from += CHUNK_SEGMENTS) {
    cover(chunks, from / CHUNK_SEGMENTS, from, Math.min(vertices, from + CHUNK_SEGMENTS + 1));
  }
  const runEnds = ends ?? [vertices];
  const runs = new Float64Array(runEnds.length * 4);
  for (let run = 0, from = 0; run < runEnds.length; from = runEnds[run++]) cover(runs, run, from, runEnds[run]);
  return { runs, chunks };
}
