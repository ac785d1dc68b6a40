import { availableParallelism } from "node:os";
import type { Job, JobOf } from "../../../core/publish/queue/job.ts";
import { isSweepPending, readRecords, type MapRecord } from "../../../core/state/record.ts";
import { openStores, type StoreLocations } from "../../open-stores.ts";
import type { JobFlags } from "./flags.ts";
import { Crew } from "./job-queue.ts";
import { Scoreboard } from "./progress.ts";

/** Each has a cache of its own, so more must be asked for. */
const MAX_DEFAULT_THREADS = 8;
const ROUNDS = 3;

export interface Shift {
  readonly places: StoreLocations;
  readonly crew: Crew;
  readonly scoreboard: Scoreboard;
  /** Aborts on Ctrl-C. */
  readonly signal: AbortSignal;
}

/** Runs `work` with threads and progress bars. A first Ctrl-C lets the jobs wind up, and a second does not. */
export async function onShift<Result>(
  workspace: string,
  { tiles, distribution, threads = Math.min(MAX_DEFAULT_THREADS, availableParallelism()) }: JobFlags,
  work: (shift: Shift) => Promise<Result>,
): Promise<Result> {
  const places = { workspace, tiles, distribution };
  const scoreboard = new Scoreboard();
  const crew = new Crew(places, threads, scoreboard);
  const interruption = new AbortController();
  const interrupt = (): void => {
    interruption.abort(new Error("interrupted: run the same command again to go on"));
    crew.stop(interruption.signal.reason as Error);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    return await work({ places, crew, scoreboard, signal: interruption.signal });
  } finally {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    scoreboard.close();
    await crew.dismiss();
  }
}

/** Publishes maps and resolves to their records. No event tells of a file that is saved meanwhile, so this looks. */
export async function publishMaps(
  { places, crew, scoreboard }: Shift,
  first: readonly JobOf<"publish">[],
  wanted?: (job: Job) => boolean,
): Promise<Map<string, MapRecord>> {
  const names = first.map(({ map }) => map);
  let jobs = first;
  for (let round = 1; ; round++) {
    await crew.run(jobs, wanted);
    const records = await readRecords(openStores(places).derived, names);
    const overtaken = [...records].filter(([, record]) => isOvertaken(record, wanted === undefined));
    if (overtaken.length === 0) return records;
    if (round === ROUNDS)
      throw new Error(`the files of "${overtaken[0][0]}" keep changing: publish again when they rest`);
    jobs = overtaken.map(([map]) => ({ kind: "publish", map }));
    for (const { map } of jobs) scoreboard.tallyOf(map).keptTiles = 0;
  }
}

function isOvertaken(record: MapRecord, withSeeding: boolean): boolean {
  if (record.problem || record.failures.tiles) return false;
  return isSweepPending(record) || (withSeeding && record.seeding !== undefined);
}
