// One run of `publish` or `seed`: its job queue, its progress display, and its handling of Ctrl-C.

import { isSweepPending, readRecords, type Job, type JobOf, type MapRecord } from "../../../core/api/queue.ts";
import { openStores, type StoreLocations } from "../../open-stores.ts";
import { defaultThreads } from "../arguments.ts";
import type { JobFlags } from "./flags.ts";
import { JobQueue } from "./job-queue.ts";
import { RunProgress } from "./progress.ts";

const MAX_ROUNDS = 3;

export interface JobRun {
  readonly locations: StoreLocations;
  readonly queue: JobQueue;
  readonly progress: RunProgress;
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
}

/** The first Ctrl-C lets the running jobs stop cleanly. A second ends the process at once. */
export async function withJobRun<Result>(
  workspace: string,
  { tiles, distribution, threads = defaultThreads() }: JobFlags,
  work: (run: JobRun) => Promise<Result>,
): Promise<Result> {
  const locations = { workspace, tiles };
  const progress = new RunProgress();
  const queue = new JobQueue({ ...locations, distribution }, threads, progress);
  const interruption = new AbortController();
  const interrupt = (): void => {
    interruption.abort(new Error("interrupted: run the same command again to go on"));
    queue.stop(interruption.signal.reason as Error);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    return await work({ locations, queue, progress, signal: interruption.signal });
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    progress.close();
    await queue.close();
  }
}

/**
 * Publishes maps and resolves to their records. A file that is saved during the run leaves its map unfinished, and no
 * bucket event starts another publish as it would on AWS. So unfinished maps are published again.
 */
export async function publishMaps(
  { locations, queue, progress }: JobRun,
  first: readonly JobOf<"publish">[],
  isWanted?: (job: Job) => boolean,
): Promise<Map<string, MapRecord>> {
  const names = first.map(({ map }) => map);
  let jobs = first;
  for (let round = 1; ; round++) {
    await queue.run(jobs, isWanted);
    const records = await readRecords(openStores(locations).derived, names);
    const unfinished = [...records].filter(([, record]) => isUnfinished(record, isWanted === undefined));
    if (unfinished.length === 0) return records;
    if (round === MAX_ROUNDS)
      throw new Error(
        `the files of "${unfinished[0][0]}" keep changing: publish again when they have stopped changing`,
      );
    jobs = unfinished.map(([map]) => ({ kind: "publish", map }));
    for (const { map } of jobs) progress.totalsOf(map).keptTiles = 0;
  }
}

function isUnfinished(record: MapRecord, withSeeding: boolean): boolean {
  if (record.problem || record.failures.tiles) return false;
  return isSweepPending(record) || (withSeeding && record.seeding !== undefined);
}
