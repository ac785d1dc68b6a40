import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { assembleFunction } from "./bundle/assemble.ts";
import { FUNCTION_NAMES } from "./bundle/layout.ts";
import { fetchLambdaSkia } from "./bundle/skia.ts";

/** Makes a folder for each function, and returns their parent. SST writes into them, so each instance has its own. */
export function assembleCode(instance: string): string {
  const root = findPackage();
  const work = join($cli.paths.work, "tilepress");
  const skia = fetchLambdaSkia(root, join(work, "skia"));
  const code = join(work, "functions", instance);
  for (const name of FUNCTION_NAMES) assembleFunction(name, join(code, name), { root, skia });
  return code;
}

/**
 * SST bundles this file with the app's configuration, so `import.meta.url` does not lead to the package. In a checkout,
 * the name `tilepress` resolves to the checkout itself.
 */
function findPackage(): string {
  try {
    return dirname(createRequire(join($cli.paths.root, "sst.config.ts")).resolve("tilepress/package.json"));
  } catch (cause) {
    throw new Error("Tilepress: make tilepress a dependency of the package.json beside sst.config.ts", { cause });
  }
}
