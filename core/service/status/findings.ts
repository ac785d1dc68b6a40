import type { Warning } from "../../base/errors.ts";
import { checkMap, type Finding } from "../../map/check.ts";
import type { LoadedMap } from "../../map/load.ts";
import { errorFromProblem, type Problem } from "../../state/record.ts";
import type { MapStatus } from "../tile-service.ts";

/** A fault or a warning, with its place apart from its message. */
export interface Notice {
  readonly message: string;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

export interface Findings {
  /** What `tilepress check` reports. */
  readonly checked: readonly Finding[];
  /** What the last publish could not do. */
  readonly publishFaults: readonly Warning[];
}

/** A check reads fonts and graphics, and gives the same for as long as the map stays loaded. */
const checks = new WeakMap<LoadedMap, readonly Finding[]>();

/** All that is known to be wrong with the map that is being served, if one is. */
export async function collectFindings(map: LoadedMap | undefined, status: MapStatus): Promise<Findings> {
  const checked = map ? (checks.get(map) ?? (await checkMap(map))) : [];
  if (map) checks.set(map, checked);
  const publishFaults = status.warnings.filter(({ message }) => !checked.some((known) => known.message === message));
  return { checked, publishFaults };
}

/** A problem's message starts with its place, and a notice's does not. */
export function noticeOf(problem: Problem): Notice {
  const { reason, file, line } = errorFromProblem(problem);
  return { message: reason, file, line };
}
