// The names and folders that the build, the package and a deploy agree on.

export const FUNCTION_NAMES = ["tile", "upload", "worker", "schedule"] as const;
export type FunctionName = (typeof FUNCTION_NAMES)[number];

/** The folder in a checkout where `npm run bundle` writes each complete function. */
export const BUNDLES_FOLDER: string = "build/lambda";

/** The folder in the package that holds each function's JavaScript, and the three entries named below. */
export const COMPILED_FOLDER: string = "dist/lambda";
/** This folder becomes `node_modules` in each function. Package managers would drop a folder of that name. */
export const LIBRARIES: string = "libraries";
/** This file holds the version and the hash of the npm package that has Skia for Lambda. */
export const SKIA_LOCK: string = "skia.json";
export const LICENCES: string = "LICENSES.txt";

export const CANVAS: string = "@napi-rs/canvas";
export const LAMBDA_SKIA: string = "@napi-rs/canvas-linux-arm64-gnu";

export function draws(name: FunctionName): boolean {
  return name === "tile" || name === "worker";
}
