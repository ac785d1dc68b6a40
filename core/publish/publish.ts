// The `publish` job brings a map's release in line with its files. It takes the map's lease, and then publishes a
// release, records why it cannot, or removes a deleted map. It looks at the files as they are now and never at the
// event, so events may come twice and in any order.
import { InputError } from "../base/errors.ts";
import { areUnchanged, isCurrent, readVersions } from "../map/freshness.ts";
import { ABSENT } from "../map/versions.ts";
import { mapExists } from "../map/workspace.ts";
import { problemFromError, readRecord, updateRecord } from "../state/record.ts";
import { releaseWorkspace } from "../state/release-workspace.ts";
import { VersionConflict, type Storage } from "../storage/storage.ts";
import { isMissing, withWorkspace, workspaceHash } from "./missing-maps.ts";
import { recordingStorage } from "./prepare/recording-storage.ts";
import { publishRelease, type Attempt } from "./publish-release.ts";
import type { JobContext, JobOf } from "./queue/job.ts";
import { withLease } from "./queue/lease.ts";
import { removeMap } from "./remove-map.ts";

/** The job that holds the lease checks the files again when it ends, so a waiting job need not hurry. */
const WAIT_SECONDS = 60;
/** How far the clocks of two functions may differ. */
const MAX_CLOCK_SKEW = 2000;

export async function publish(context: JobContext, job: JobOf<"publish">): Promise<void> {
  const { derived } = context;
  if (await isAlreadyPublished(derived, job)) return;
  let isComplete = false;
  let isHeld = false;
  const hasRun = await withLease(derived, job.map, async (crashes) => {
    const lastPublishBegan = Date.now();
    try {
      const outcome = await reconcile({ ...context, stalls: context.stalls + crashes }, job);
      isComplete = outcome === "current";
      isHeld = outcome === "held";
    } catch (error) {
      if (!(error instanceof VersionConflict)) throw error;
    }
    if (!isComplete) return;
    await updateRecord(derived, job.map, (record) =>
      record.checkedAt > 0 ? { ...record, lastPublishBegan } : undefined,
    );
  });
  if (isHeld) return context.report({ isHeld });
  if (isComplete) return;
  if (hasRun) return context.enqueue([{ ...job, askedAt: undefined }]);
  context.report({ step: "waiting for another publish" });
  await context.enqueue([job], WAIT_SECONDS);
}

/**
 * Whether a publish that began after this job's upload has completed. An upload of a thousand icons makes a thousand
 * jobs, and each would otherwise sweep the whole tile cache.
 */
async function isAlreadyPublished(derived: Storage, { map, askedAt }: JobOf<"publish">): Promise<boolean> {
  if (askedAt === undefined) return false;
  const { lastPublishBegan = 0 } = await readRecord(derived, map);
  return lastPublishBegan > askedAt + MAX_CLOCK_SKEW;
}

/**
 * Returns `outdated` if the files changed during the publish. The job must then run again, since the upload's own event
 * may have come before the record listed the file.
 */
async function reconcile(context: JobContext, job: JobOf<"publish">): Promise<"current" | "outdated" | "held"> {
  const { workspace, derived } = context;
  const name = job.map;
  if (await isMissing(context, name, await readRecord(derived, name))) {
    if (job.mayRemoveIn !== workspaceHash(workspace)) return "held";
    if (!(await mapExists(workspace, name))) {
      await removeMap(context, name);
      return "current";
    }
  }
  const versions = new Map<string, string>();
  const attempt: Attempt = { workspace: recordingStorage(workspace, versions), isLastGood: false };
  try {
    return (await isCurrent(await publishRelease(context, job, attempt))) ? "current" : "outdated";
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Record the files that the load never reached too, or each run of the schedule would take them for a lost upload.
    const known = Object.keys((await readRecord(derived, name)).release?.dependencies ?? {});
    const unseen = [...known, ...(attempt.sources ?? [])].filter((key) => !versions.has(key));
    const dependencies = new Map([...(await readVersions(workspace, unseen)), ...versions]);
    const problem = {
      ...problemFromError(error),
      revision: attempt.revision,
      dependencies: Object.fromEntries(dependencies),
    };
    const { release } = await updateRecord(derived, name, (record) => {
      const checkedAt = Date.now();
      const since = record.problem ? record.problem.since : checkedAt;
      return { ...withWorkspace(workspace, record), problem: { ...problem, since }, checkedAt };
    });
    context.report({ problem: problemFromError(error), waitingFor: release ? undefined : absentFile(error, versions) });
    await publishWithLastGoodFiles(context, job);
    return (await areUnchanged(workspace, dependencies)) ? "current" : "outdated";
  }
}

/** Returns the missing file, if that is the fault. A missing table or named style does not count. */
function absentFile({ fault, file }: InputError, versions: ReadonlyMap<string, string>): string | undefined {
  return fault === "missing" && file !== undefined && versions.get(file) === ABSENT ? file : undefined;
}

/** While the map file or a style is broken, new data is still published with the last good ones. */
async function publishWithLastGoodFiles(context: JobContext, job: JobOf<"publish">): Promise<void> {
  const { release } = await readRecord(context.derived, job.map);
  if (!release) return;
  const workspace = releaseWorkspace(context.workspace, context.derived, release);
  try {
    await publishRelease(context, job, { workspace, isLastGood: true });
  } catch (error) {
    // Then a source is broken, and the record already has the problem.
    if (!(error instanceof InputError)) throw error;
  }
}
