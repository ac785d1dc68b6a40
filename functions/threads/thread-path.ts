import { assetPath } from "../../core/api/base.ts";

/**
 * Returns the path of the `thread` module in a folder of `functions`. The path is resolved from the package's root,
 * because the build moves this code into a chunk.
 */
export function threadPath(folder: string): string {
  const isBuilt = !import.meta.url.endsWith(".ts");
  return assetPath(isBuilt ? `../dist/functions/${folder}/thread.js` : `../functions/${folder}/thread.ts`);
}
