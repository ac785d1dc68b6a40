import type { FunctionName } from "./bundle/layout.ts";

/** Unless a deployment sets them: how many instances of the tile function and of the worker may run at once. */
export const DEFAULT_MAX_RENDERS: number = 100;
export const DEFAULT_MAX_WORKERS: number = 20;

/** Each function's memory in megabytes, which also sets its share of a processor. */
export const MEMORY_MB: Readonly<Record<FunctionName, number>> = {
  // One whole core. Drawing uses no more, and with less would only take longer.
  tile: 1769,
  // The most that a new account may ask for. Comparing large files and making overviews need it.
  worker: 3008,
  upload: 512,
  schedule: 512,
};
