// GeoServer's `random` fill: scatters graphics over a pattern's cell with a seeded random number generator.
import type { VendorOptions } from "../../../style/model.ts";

export interface CellPosition {
  readonly x: number;
  readonly y: number;
  readonly angle: number;
}

const DEFAULT_SYMBOL_COUNT = 16;
const MAX_SYMBOL_COUNT = 10_000;

/** Returns positions in a square cell. The same options produce the same positions in every tile. */
export function randomPositions(
  mode: "free" | "grid",
  size: number,
  angle: number,
  options: VendorOptions,
): CellPosition[] {
  const random = seededRandom(Number(options.get("random-seed")) || 0);
  const asked = Number(options.get("random-symbol-count")) || DEFAULT_SYMBOL_COUNT;
  const count = Math.min(MAX_SYMBOL_COUNT, Math.max(1, asked));
  const rotates = options.get("random-rotation")?.trim().toLowerCase() === "free";
  const position = (x: number, y: number): CellPosition => ({ x, y, angle: rotates ? random() * 2 * Math.PI : angle });
  if (mode === "free") return Array.from({ length: count }, () => position(random() * size, random() * size));

  // Each symbol lies in the middle half of its grid square, so that symbols seldom touch.
  const columns = Math.round(Math.sqrt(count));
  const within = (square: number): number => ((square + 0.25 + random() / 2) * size) / columns;
  return Array.from({ length: columns ** 2 }, (_, index) => {
    return position(within(index % columns), within(Math.floor(index / columns)));
  });
}

/** Returns a generator of numbers from 0 to 1: a Weyl sequence, mixed by MurmurHash3's finalizer. */
function seededRandom(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
