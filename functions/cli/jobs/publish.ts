// The work of `tilepress publish`: chooses the maps, runs a publish job for each, and reports what changed.

import { InputError, suggestion, type Warning } from "../../../core/api/base.ts";
import {
  failuresOf,
  isFromWorkspace,
  takeInventory,
  workspaceHash,
  type JobOf,
  type MapRecord,
  type Problem,
} from "../../../core/api/queue.ts";
import { openStores } from "../../open-stores.ts";
import { counted, noMapMessage, printable } from "../terminal.ts";
import type { JobFlags } from "./flags.ts";
import type { Totals } from "./progress.ts";
import { publishMaps, withJobRun } from "./run.ts";

export interface PublishFlags extends JobFlags {
  readonly map?: readonly string[];
  readonly refresh?: boolean;
}

interface Outcome {
  readonly name: string;
  readonly record: MapRecord;
  readonly totals: Totals;
  readonly warnings: readonly Warning[];
}

export async function publishWorkspace(workspace: string, flags: PublishFlags): Promise<void> {
  const { jobs, refusals } = await planJobs(workspace, flags);
  const outcomes = await withJobRun(workspace, flags, async (run) => {
    const records = await publishMaps(run, jobs);
    const { progress } = run;
    return [...records].map(([name, record]): Outcome => ({
      name,
      record,
      totals: progress.totalsOf(name),
      warnings: progress.warnings.get(name) ?? [],
    }));
  });

  const present = outcomes.filter(({ record }) => record.release || record.problem);
  if (flags.json) console.log(printable(JSON.stringify({ maps: present.map(outcomeAsJson) }, undefined, 2)));
  else for (const outcome of outcomes) console.log(printable(`${outcome.name}: ${outcomeAsText(outcome)}`));
  const faults = new Set([
    ...refusals,
    ...outcomes.flatMap(({ record }) => faultsOf(record)).map(({ message }) => message),
  ]);
  for (const fault of faults) console.error(printable(`tilepress: ${fault}`));
  if (faults.size > 0) process.exitCode = 1;
}

/** Returns a job for each chosen map, except that a missing map which is not safe to remove gets a refusal. */
async function planJobs(
  workspace: string,
  { tiles, map: wanted, refresh: isRefresh }: PublishFlags,
): Promise<{ jobs: JobOf<"publish">[]; refusals: string[] }> {
  const stores = openStores({ workspace, tiles });
  const { present, deleted, held } = await takeInventory(stores);
  const names = [...present.keys(), ...deleted.keys(), ...held.keys()].sort();
  const unknown = wanted?.find((name) => !names.includes(name));
  if (unknown !== undefined && names.length > 0) {
    throw new InputError(`there is no map "${unknown}"${suggestion(unknown, names)}`);
  }

  const refresh = isRefresh ? "always" : "databases";
  const jobs: JobOf<"publish">[] = [];
  const refusals: string[] = [];
  for (const map of names.filter((name) => wanted?.includes(name) ?? true)) {
    const missing = held.get(map);
    const record = missing && !hasMoved(missing, present) ? missing : undefined;
    const isForeign = record !== undefined && !isFromWorkspace(stores, record);
    const mayRemoveIn = present.has(map) ? undefined : workspaceHash(stores.workspace);
    if (record && (isForeign || wanted === undefined)) refusals.push(refusalOf(map, isForeign));
    else jobs.push({ kind: "publish", map, refresh, mayRemoveIn });
  }
  if (jobs.length > 0) return { jobs, refusals };
  const lines = present.size === 0 ? [noMapMessage(workspace), ...refusals] : refusals;
  throw new InputError(lines.join("\n"));
}

/**
 * Whether the missing map's workspace has moved here, as it does when each run is from a fresh checkout. The evidence
 * is that another map from the same workspace is present.
 */
function hasMoved({ workspace }: MapRecord, present: ReadonlyMap<string, MapRecord>): boolean {
  return [...present.values()].some((other) => other.checkedAt > 0 && other.workspace === workspace);
}

function refusalOf(map: string, isForeign: boolean): string {
  const advice = isForeign
    ? `check the workspace and --tiles. To remove it, publish with an empty ${map}.map.json, then with --map "${map}" and without that file`
    : `to remove it, give --map "${map}"`;
  const cause = isForeign ? "may belong to another workspace" : "the workspace looks empty";
  return `the map "${map}" is missing, and ${cause}. Nothing of it was deleted: ${advice}`;
}

function faultsOf(record: MapRecord): Problem[] {
  return record.problem ? [record.problem, ...failuresOf(record)] : failuresOf(record);
}

function outcomeAsJson({ name, record, totals, warnings }: Outcome): object {
  const { changedFeatures, drawnTiles: redrawnTiles, keptTiles } = totals;
  const revision = record.release?.revision ?? null;
  const faults = { error: faultsOf(record)[0]?.message, warnings: warnings.length > 0 ? warnings : undefined };
  return { name, revision, changedFeatures, redrawnTiles, keptTiles, ...faults };
}

function outcomeAsText({ record: { release, problem }, totals }: Outcome): string {
  if (!release) return problem ? "not published" : `removed, with ${counted(totals.removedTiles, "tile")}`;
  const parts = [
    problem ? `stays at its last good files, revision ${release.revision}` : `revision ${release.revision}`,
    `${counted(totals.changedFeatures, "feature")} changed`,
    `${counted(totals.drawnTiles, "tile")} drawn`,
    `${totals.keptTiles.toLocaleString("en")} kept`,
  ];
  if (totals.madeOutputs > 0) parts.push(`${counted(totals.madeOutputs, "output")} made`);
  return parts.join(", ");
}
