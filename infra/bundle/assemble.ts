// Puts together a deployable folder for a function: its compiled code, libraries, assets and Skia's binary.

import { copyFileSync, cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { CANVAS, COMPILED_FOLDER, draws, LIBRARIES, type FunctionName } from "./layout.ts";

export interface AssemblyInputs {
  /** The folder of the installed package, or of a checkout that has been built. */
  readonly root: string;
  /** The path of Skia's binary for the machine that will run the function. */
  readonly skia: string;
}

/**
 * Oracle's driver reads its own files at run time, so it is copied and not compiled in. Db2's driver is left out,
 * because it has no client for Linux on arm64.
 */
const ORACLE = "oracledb";

/** Fills a folder with all that a function needs. It only copies, so a deploy ships the very code that was tested. */
export function assembleFunction(name: FunctionName, folder: string, { root, skia }: AssemblyInputs): void {
  rmSync(folder, { recursive: true, force: true });
  copy(join(root, COMPILED_FOLDER, name), folder);
  const modules = join(folder, "node_modules");
  copy(join(root, COMPILED_FOLDER, LIBRARIES), modules);
  if (!draws(name)) return;
  copy(join(root, "assets"), join(folder, "assets"));
  copyFileSync(skia, join(modules, CANVAS, "skia.node"));
  const oracle = findInstalled(ORACLE, root);
  if (oracle) copy(oracle, join(modules, ORACLE));
}

/** Native binaries are left out. Oracle's driver needs them only in its thick mode, which uses Oracle's own client. */
function copy(from: string, to: string): void {
  cpSync(from, to, { recursive: true, dereference: true, filter: (path) => !path.endsWith(".node") });
}

function findInstalled(name: string, root: string): string | undefined {
  try {
    return dirname(createRequire(join(root, "package.json")).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}
