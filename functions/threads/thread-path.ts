import { assetPath } from "../../core/base/assets.ts";

/** The path of the `thread` module in a folder of `functions`. In the build, this file's own place tells nothing. */
export function threadPath(folder: string): string {
  const isBuilt = !import.meta.url.endsWith(".ts");
  return assetPath(isBuilt ? `../dist/functions/${folder}/thread.js` : `../functions/${folder}/thread.ts`);
}
