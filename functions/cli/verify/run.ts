// The checks of `tilepress verify`, which tests a running service as a client would, and the loop that runs them.

import { checkOutputCors, checkTileCors, checkWmsCors } from "./checks/cors.ts";
import {
  checkBareFilter,
  checkGetMap,
  checkGetTile,
  checkWmsCapabilities,
  checkWmtsCapabilities,
} from "./checks/ogc.ts";
import {
  checkEscapedNames,
  checkEscapedScale,
  checkNonAsciiName,
  checkPrivateFolders,
  checkUnknownMap,
} from "./checks/paths.ts";
import { checkFaults, checkOutput, checkPublished } from "./checks/publishing.ts";
import { checkHealth, checkMaps, checkTileJson } from "./checks/service.ts";
import { checkDoubleScale, checkHit, checkMiss } from "./checks/tiles.ts";
import { Client } from "./client.ts";
import { createContext, type Check } from "./context.ts";
import { CheckFailed, CheckSkipped, Unreachable } from "./outcomes.ts";
import { adviceFor, type Advice } from "./parts.ts";

export interface VerifyOptions {
  readonly map?: string | undefined;
  /** The time limit for each request, in seconds. */
  readonly timeout: number;
}

export interface CheckResult {
  readonly name: string;
  readonly result: "passed" | "failed" | "skipped";
  /** The message may quote the server, so it must be escaped before it is printed. */
  readonly message: string;
  /** Where to look for the cause of a failure, likeliest first. */
  readonly parts: readonly Advice[];
}

/** The checks run in this order. Later checks use the map, the tile and the output that earlier checks found. */
const CHECKS: Readonly<Record<string, Check>> = {
  health: checkHealth,
  maps: checkMaps,
  faults: checkFaults,
  published: checkPublished,
  tilejson: checkTileJson,
  "tile-miss": checkMiss,
  "tile-hit": checkHit,
  "tile-2x": checkDoubleScale,
  "escaped-scale": checkEscapedScale,
  "escaped-names": checkEscapedNames,
  "unknown-map": checkUnknownMap,
  "non-ascii-name": checkNonAsciiName,
  "private-folders": checkPrivateFolders,
  "wms-capabilities": checkWmsCapabilities,
  "wms-getmap": checkGetMap,
  "wms-filter": checkBareFilter,
  "wmts-capabilities": checkWmtsCapabilities,
  "wmts-gettile": checkGetTile,
  output: checkOutput,
  "cors-tile": checkTileCors,
  "cors-output": checkOutputCors,
  "cors-wms": checkWmsCors,
};

export const CHECK_NAMES: readonly string[] = Object.keys(CHECKS);

/** Yields each check's result. The run goes on after a failure, but skips the rest if `url` cannot be reached. */
export async function* runChecks(url: string, { map, timeout }: VerifyOptions): AsyncGenerator<CheckResult> {
  const context = createContext(new Client(url, timeout), map);
  let isReachable = true;
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      if (!isReachable) throw new CheckSkipped("the service was not reached");
      yield { name, result: "passed", message: await check(context), parts: [] };
    } catch (error) {
      if (error instanceof Unreachable) isReachable = false;
      if (error instanceof CheckSkipped) {
        yield { name, result: "skipped", message: error.message, parts: [] };
      } else if (error instanceof CheckFailed) {
        const parts = adviceFor(error.parts, context.client.isBehindCloudFront);
        yield { name, result: "failed", message: error.message, parts };
      } else throw error;
    }
  }
}
