import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

let folder: string | undefined;

/** Returns the path of a file in `assets/`. That folder is above this code in a checkout, a package and a bundle. */
export function assetPath(name: string): string {
  folder ??= findAssets(dirname(fileURLToPath(import.meta.url)));
  return join(folder, name);
}

function findAssets(from: string): string {
  const candidate = join(from, "assets");
  if (existsSync(candidate)) return candidate;
  if (dirname(from) === from) throw new Error("The assets folder is missing from this installation of tilepress");
  return findAssets(dirname(from));
}
