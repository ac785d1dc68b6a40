// The steps of one publish, in order: prepare the sources and the release, build overviews, diff against the last
// release, commit the record, and queue the jobs that refresh the tiles and make the outputs.
import { inFile, InputError } from "../base/errors.ts";
import { checkMap } from "../map/check.ts";
import { sourceReference } from "../map/load-layer.ts";
import { loadMap, type LoadedMap } from "../map/load.ts";
import type { MapFile } from "../map/map-file-schema.ts";
import { readMapFile, refreshInterval } from "../map/map-file.ts";
import { sourceKeys } from "../sources/open.ts";
import { isSweepPending, problemFromError, readRecord, updateRecord, type MapRecord } from "../state/record.ts";
import { hasLiveSource } from "../state/tile-cache.ts";
import { VersionConflict, type Storage } from "../storage/storage.ts";
import { deleteUnusedFiles } from "./commit/delete-unused.ts";
import { nextRecord, type Commit } from "./commit/next-record.ts";
import { compareReleases } from "./diff/compare-releases.ts";
import { withWorkspace } from "./missing-maps.ts";
import { prepareRelease } from "./prepare/release.ts";
import { findMapsReading, prepareSources } from "./prepare/sources.ts";
import type { Job, JobContext, JobOf } from "./queue/job.ts";
import { isRefreshDue } from "./triggers.ts";

/** A stall is a run that ran out of time or memory. After 4, overviews are skipped. After 6, the map is refused. */
const STALLS_WITH_OVERVIEWS = 4;
const MAX_STALLS = 6;

/** One attempt at publishing a map. `publishRelease` fills in the optional fields, for use if it then fails. */
export interface Attempt {
  readonly workspace: Storage;
  /** Whether `workspace` has the last good map file and styles in place of the current ones. */
  readonly isLastGood: boolean;
  /** The keys of the map's sources. Set only if the publish gives up before it has read them. */
  sources?: string[];
  /** Set as soon as the map has been loaded. */
  revision?: string;
}

/** Returns the map as it was published. */
export async function publishRelease(context: JobContext, job: JobOf<"publish">, attempt: Attempt): Promise<LoadedMap> {
  const { derived, signal, stalls } = context;
  const name = job.map;
  const stores = { workspace: attempt.workspace, derived };
  const [before, file] = await Promise.all([readRecord(derived, name), readMapFile(stores.workspace, name)]);
  if (stalls >= MAX_STALLS) {
    attempt.sources = file.layers.flatMap((entry) => sourceKeys(sourceReference(entry)));
    throw tooLarge(name, `it could not be published in ${MAX_STALLS} runs of a worker`);
  }
  const snapshotCutoff = snapshotCutoffFor(job, file, before);
  const onStep = (step: string): void => context.report({ step });

  onStep("preparing sources");
  const prepared = await prepareSources(stores, file, snapshotCutoff, signal).catch((error) =>
    Promise.reject(inFile(error, `${name}.map.json`)),
  );
  const readers = (await findMapsReading(derived, prepared.newSnapshots)).filter((other) => other !== name);
  await context.enqueue(readers.map((map): Job => ({ kind: "publish", map })));

  const loaded = await loadMap(stores.workspace, name, { derived });
  attempt.revision = loaded.revision;
  const findings = await checkMap(loaded);
  const fault = findings.find(({ severity }) => severity === "error");
  if (fault) throw new InputError(fault.message, fault);
  context.report({ warnings: findings.map(({ file: key, line, message }) => ({ file: key, line, message })) });
  const options = { prepared: prepared.keys, withOverviews: stalls < STALLS_WITH_OVERVIEWS, signal, onStep };
  const { map, release } = await prepareRelease(stores, loaded, options);

  onStep("comparing");
  const { changedFeatures, boxes } = await compareReleases(map, before.release, release);
  const refreshed = snapshotCutoff > 0 ? refreshKind(job, map) : undefined;
  const noOverviews = `its overviews could not be built in ${STALLS_WITH_OVERVIEWS} runs of a worker, so low zooms are slow`;
  const failures = options.withOverviews ? {} : { overviews: [problemFromError(tooLarge(name, noOverviews))] };
  const record = await updateRecord(derived, name, (latest) => {
    if (latest.generation !== before.generation) throw new VersionConflict(name);
    const problem = attempt.isLastGood ? latest.problem : undefined;
    const next = nextRecord(latest, { release, boxes, refreshed }, Date.now());
    return { ...withWorkspace(context.workspace, next), problem, failures };
  });
  context.report({ changedFeatures, step: "drawing" });

  // Sweep even if the revision is the same: tiles may have been drawn from an upload that was then reverted.
  await context.enqueue([
    { kind: "sweep", map: name },
    { kind: "outputs", map: name },
  ]);
  await deleteUnusedFiles(derived, name, before, record);
  return map;
}

function tooLarge(map: string, reason: string): InputError {
  const advice = "run `tilepress publish` on a larger machine";
  return new InputError(`${reason}: ${advice}`, { file: `${map}.map.json`, fault: "limit" });
}

/** Returns the time before which a snapshot is too old, or 0 if this publish is not a refresh. */
function snapshotCutoffFor({ refresh }: JobOf<"publish">, file: MapFile, record: MapRecord): number {
  const interval = refreshInterval(file);
  const readsDatabase = file.layers.some(({ source }) => source.startsWith("db:"));
  // Without `always`, an interrupted publish is finished before any new snapshot is taken.
  if (refresh === "always" || (refresh === "databases" && readsDatabase && !isSweepPending(record))) return Infinity;
  // A recent snapshot is good enough. Another map may have taken it, or a run of this job that ran out of time.
  return interval !== undefined && isRefreshDue(record, interval) ? Date.now() - interval / 2 : 0;
}

/** Snapshots can be compared with the last ones. For any other source, a refresh must redraw every tile. */
function refreshKind({ refresh }: JobOf<"publish">, map: LoadedMap): Commit["refreshed"] {
  const hasSnapshot = map.file.layers.some(({ snapshot }) => snapshot);
  return hasSnapshot && !hasLiveSource(map) && refresh !== "always" ? "sources" : "tiles";
}
