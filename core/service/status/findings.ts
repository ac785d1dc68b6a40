// Collects the errors and warnings of a served map, for its status report and the viewer.
import type { Warning } from "../../base/errors.ts";
import { checkMap, type Finding } from "../../map/check.ts";
import type { LoadedMap } from "../../map/load.ts";
import { errorFromProblem, type Problem } from "../../state/record.ts";
import type { MapStatus } from "../tile-service.ts";

/** A fault or a warning, with its file and line apart from its message. */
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

/** A check reads fonts and graphics, and its result holds for as long as the map stays loaded. */
const checks = new WeakMap<LoadedMap, readonly Finding[]>();

/** Returns all that is known to be wrong with a map. `map` is undefined if no state of the map can be served. */
export async function collectFindings(map: LoadedMap | undefined, status: MapStatus): Promise<Findings> {
  const checked = map ? (checks.get(map) ?? (await checkMap(map))) : [];
  if (map) checks.set(map, checked);
  const publishFaults = status.warnings.filter(({ message }) => !checked.some((known) => known.message === message));
  return { checked, publishFaults };
}

/** A problem's message starts with its file and line, and a notice's message does not. */
export function noticeOf(problem: Problem): Notice {
  const { reason, file, line } = errorFromProblem(problem);
  return { message: reason, file, line };
}
