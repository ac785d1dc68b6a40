// Computes an overview that a file lacks, at half the resolution of a finer level, one cached block at a time.
import { setImmediate } from "node:timers/promises";
import { cachedBlocks } from "./cache.ts";
import { blocksInWindow, copyCells, emptyPlanes, type Level, type Window } from "./raster.ts";
import type { Samples } from "./samples.ts";

const BLOCK_SIDE = 256;
/** If the finer level is in strips, each block spans the raster's whole width too, and has about this many cells. */
const BAND_CELLS = 2 ** 18;

/**
 * "average" takes the mean of four cells. "pick" takes one of them, for values such as classes that cannot be averaged.
 */
export function computedOverview(finer: Level, method: "average" | "pick"): Level {
  const [width, height] = [Math.ceil(finer.width / 2), Math.ceil(finer.height / 2)];
  const isStriped = finer.blockWidth >= finer.width;
  const [blockWidth, blockHeight] = isStriped ? [width, Math.ceil(BAND_CELLS / width)] : [BLOCK_SIDE, BLOCK_SIDE];
  const id = `${finer.id} ${method}`;
  const grid = { width, height, blockWidth, blockHeight };

  async function computeBlock(block: Window, bands: readonly number[]): Promise<Samples[]> {
    const under = { left: block.left * 2, top: block.top * 2, width: block.width * 2, height: block.height * 2 };
    const planes = await finer.read(under, bands);
    await setImmediate();
    return planes.map((plane) => (method === "pick" ? picked(plane, block) : averaged(plane, block)));
  }

  async function read(window: Window, bands: readonly number[], signal?: AbortSignal): Promise<Float64Array[]> {
    const planes = emptyPlanes(bands.length, window);
    for (const block of blocksInWindow(grid, window)) {
      signal?.throwIfAborted();
      const keys = bands.map((band) => `${id} ${band} ${block.left} ${block.top}`);
      const computed = await cachedBlocks(keys, (missing) =>
        computeBlock(
          block,
          missing.map((index) => bands[index]),
        ),
      );
      computed.forEach((cells, index) => copyCells(cells, block, planes[index], window));
    }
    return planes;
  }

  return { id, ...grid, scaleX: finer.scaleX * 2, scaleY: finer.scaleY * 2, cost: finer.cost * 4, read };
}

function picked(plane: Float64Array, { width, height }: Window): Samples {
  const cells = new Float64Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) cells[row * width + column] = plane[row * width * 4 + column * 2];
  }
  return cells;
}

function averaged(plane: Float64Array, { width, height }: Window): Samples {
  const cells = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      let sum = 0;
      let count = 0;
      for (let corner = 0; corner < 4; corner++) {
        const value = plane[(row * 2 + (corner >> 1)) * width * 2 + column * 2 + (corner & 1)];
        if (Number.isNaN(value)) continue;
        sum += value;
        count++;
      }
      cells[row * width + column] = sum / count;
    }
  }
  return cells;
}
