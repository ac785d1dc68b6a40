import { inFile, InputError } from "../base/errors.ts";
import { checkMap } from "../map/check.ts";
import { sourceReference } from "../map/load-layer.ts";
import { loadMap, type LoadedMap } from "../map/load.ts";
import { readMapFile, refreshInterval, type MapFile } from "../map/map-file.ts";
import { sourceKeys } from "../sources/open.ts";
import { releasePrefix } from "../state/keys.ts";
import { isSweepPending, problemFromError, readRecord, updateRecord, type MapRecord } from "../state/record.ts";
import { isLive } from "../state/tile-cache.ts";
import { VersionConflict, type Storage } from "../storage/storage.ts";
import { advance, namedFiles, type Advance } from "./commit/next-record.ts";
import { compareEditions } from "./diff/compare-releases.ts";
import { seenIn } from "./missing-maps.ts";
import { makeEdition } from "./prepare/release.ts";
import { prepareSources, readersOf, releaseCopies } from "./prepare/sources.ts";
import { dropOldTickets } from "./queue/batch.ts";
import type { Job, JobContext, JobOf } from "./queue/job.ts";
import { isRefreshDue } from "./triggers.ts";

/** After this many runs that ran out of time or memory, a map is published without its overviews; after more, it is refused. */
const STALLS_WITH_OVERVIEWS = 4;
const MAX_STALLS = 6;

/** One try at publishing a map. */
export interface Attempt {
  readonly workspace: Storage;
  readonly isLastGood: boolean;
  /** The keys of its sources, set if it gives up before it has looked at them. */
  sources?: string[];
  /** Set as soon as the map has been loaded. */
  revision?: string;
}

/** Makes a release of a map, records how it differs from the last, and sends the jobs that follow from that. */
export async function issueEdition(context: JobContext, job: JobOf<"publish">, attempt: Attempt): Promise<LoadedMap> {
  const { derived, signal, stalls } = context;
  const name = job.map;
  const stores = { workspace: attempt.workspace, derived };
  const [before, file] = await Promise.all([readRecord(derived, name), readMapFile(stores.workspace, name)]);
  if (stalls >= MAX_STALLS) {
    attempt.sources = file.layers.flatMap((entry) => sourceKeys(sourceReference(entry)));
    throw tooLarge(name, `it could not be published in ${MAX_STALLS} runs of a worker`);
  }
  const takenSince = refreshHorizon(job, file, before);
  const onStep = (step: string): void => context.report({ step });

  onStep("preparing sources");
  const prepared = await prepareSources(stores, file, takenSince, signal).catch((error) =>
    Promise.reject(inFile(error, `${name}.map.json`)),
  );
  const readers = (await readersOf(derived, prepared.taken)).filter((other) => other !== name);
  await context.enqueue(readers.map((map): Job => ({ kind: "publish", map })));

  const loaded = await loadMap(stores.workspace, name, { derived });
  attempt.revision = loaded.revision;
  const findings = await checkMap(loaded);
  const fault = findings.find(({ severity }) => severity === "error");
  if (fault) throw new InputError(fault.message, fault);
  context.report({ warnings: findings.map(({ file: key, line, message }) => ({ file: key, line, message })) });
  const options = { prepared: prepared.keys, withOverviews: stalls < STALLS_WITH_OVERVIEWS, signal, onStep };
  const { map, release } = await makeEdition(stores, loaded, options);

  onStep("comparing");
  const { changedFeatures, boxes } = await compareEditions(map, before.release, release);
  const refreshed = takenSince > 0 ? refreshedBy(job, map) : undefined;
  const lacking = `its overviews could not be built in ${STALLS_WITH_OVERVIEWS} runs of a worker, so low zooms are slow`;
  const failures = options.withOverviews ? {} : { overviews: [problemFromError(tooLarge(name, lacking))] };
  const record = await updateRecord(derived, name, (latest) => {
    if (latest.generation !== before.generation) throw new VersionConflict(name);
    const problem = attempt.isLastGood ? latest.problem : undefined;
    const advanced = advance(latest, { release, boxes, refreshed }, Date.now());
    return { ...seenIn(context.workspace, advanced), problem, failures };
  });
  context.report({ changedFeatures, step: "drawing" });

  // Even if nothing changed: tiles may have been drawn from files that came and went between two publishes.
  await context.enqueue([
    { kind: "sweep", map: name },
    { kind: "outputs", map: name },
  ]);
  await tidy(derived, name, before, record);
  return map;
}

function tooLarge(map: string, reason: string): InputError {
  const advice = "run `tilepress publish` on a larger machine";
  return new InputError(`${reason}: ${advice}`, { file: `${map}.map.json`, fault: "limit" });
}

/** The time before which a snapshot is too old, or 0 if this is no refresh. */
function refreshHorizon({ refresh }: JobOf<"publish">, file: MapFile, record: MapRecord): number {
  const interval = refreshInterval(file);
  const readsDatabase = file.layers.some(({ source }) => source.startsWith("db:"));
  // A publish that was interrupted is finished first.
  if (refresh === "always" || (refresh === "databases" && readsDatabase && !isSweepPending(record))) return Infinity;
  // One that another map took lately will do, and so will that of a run that ran out of time.
  return interval !== undefined && isRefreshDue(record, interval) ? Date.now() - interval / 2 : 0;
}

/** Snapshots can be compared. Of anything else a refresh cannot tell what has changed. */
function refreshedBy({ refresh }: JobOf<"publish">, map: LoadedMap): Advance["refreshed"] {
  const hasSnapshot = map.file.layers.some(({ snapshot }) => snapshot);
  return hasSnapshot && !isLive(map) && refresh !== "always" ? "sources" : "tiles";
}

async function tidy(derived: Storage, name: string, before: MapRecord, after: MapRecord): Promise<void> {
  const named = namedFiles(after);
  const spent: string[] = [];
  for await (const { key } of derived.list(releasePrefix(name))) if (!named.has(key)) spent.push(key);
  await derived.delete(spent);
  const unread = (before.release?.prepared ?? []).filter((key) => !after.release?.prepared.includes(key));
  await releaseCopies(derived, unread);
  await dropOldTickets(derived, name);
}
