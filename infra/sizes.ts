import type { FunctionName } from "./bundle/layout.ts";

export const TILE_SECONDS: number = 30;

/** The default limits on how many instances of the tile function and of the worker function may run at once. */
export const DEFAULT_MAX_RENDERS: number = 100;
export const DEFAULT_MAX_WORKERS: number = 20;

/** Each function's memory in megabytes, which also sets its share of a processor. */
export const MEMORY_MB: Readonly<Record<FunctionName, number>> = {
  // This buys one whole core. Drawing cannot use more, and would take longer with less.
  tile: 1769,
  // This is the most that a new account may ask for. Comparing large files and building overviews need it.
  worker: 3008,
  upload: 512,
  schedule: 512,
};
