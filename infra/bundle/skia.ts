// Finds the native binary of Skia (`@napi-rs/canvas`), for this machine or for Lambda's arm64.

import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { CANVAS, COMPILED_FOLDER, LAMBDA_SKIA, SKIA_LOCK } from "./layout.ts";

interface LockedPackage {
  readonly version: string;
  readonly integrity: string;
}

/** Returns the path of the binary for this machine. */
export function findLocalSkia(): string {
  const require = createRequire(import.meta.url);
  require(CANVAS);
  return Object.keys(require.cache).find((path) => /skia\.[^/\\]*\.node$/.test(path)) as string;
}

/** Returns the path of the binary for Lambda. npm installs only the local binary, so this downloads it into `cache`. */
export function fetchLambdaSkia(root: string, cache: string): string {
  const { version, integrity }: LockedPackage = JSON.parse(
    readFileSync(join(root, COMPILED_FOLDER, SKIA_LOCK), "utf8"),
  );
  const cwd = join(cache, version);
  const archive = `napi-rs-canvas-linux-arm64-gnu-${version}.tgz`;
  mkdirSync(cwd, { recursive: true });
  if (integrityOf(join(cwd, archive)) !== integrity) {
    execSync(`npm pack --loglevel=error --prefer-offline --pack-destination . ${LAMBDA_SKIA}@${version}`, { cwd });
    if (integrityOf(join(cwd, archive)) !== integrity)
      throw new Error(`${LAMBDA_SKIA} does not have its expected hash`);
  }
  execFileSync("tar", ["-xzf", archive], { cwd });
  return join(cwd, "package", "skia.linux-arm64-gnu.node");
}

function integrityOf(path: string): string | undefined {
  return existsSync(path) ? `sha512-${createHash("sha512").update(readFileSync(path)).digest("base64")}` : undefined;
}
