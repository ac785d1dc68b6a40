// The `outputs` job makes a release's output images, and queues itself again if there is more to do.
import { hashJson } from "../../base/hash-json.ts";
import { loadRelease } from "../../state/load-release.ts";
import { readRecord } from "../../state/record.ts";
import { recordFailures } from "../commit/record-failures.ts";
import { workspaceHash } from "../missing-maps.ts";
import type { JobContext, JobOf } from "../queue/job.ts";
import { makeOutputs } from "./make.ts";

/** The job stops between two images after this long, well before its time is up, so that no work is lost. */
const MAX_RUN_TIME = 5 * 60_000;

export async function runOutputsJob(context: JobContext, job: JobOf<"outputs">): Promise<void> {
  const { release, fullRefreshAt } = await readRecord(context.derived, job.map);
  if (!release) return;
  const map = await loadRelease(context, job.map, release);
  const began = Date.now();
  const { made, finished, problems } = await makeOutputs(map, {
    signal: context.signal,
    fullRefreshAt: fullRefreshAt,
    shouldStop: () => Date.now() - began > MAX_RUN_TIME,
    onProgress: (done, total) =>
      context.report({ step: done < total ? `making outputs (${done} of ${total})` : "drawing" }),
  });
  context.report({ madeOutputs: made.length });
  // The job for a later release may have finished first, and this job may then have overwritten its images.
  const latest = await readRecord(context.derived, job.map);
  if (!latest.release) {
    // The map was removed meanwhile, perhaps before these images were stored.
    return context.enqueue([{ kind: "publish", map: job.map, mayRemoveIn: workspaceHash(context.workspace) }]);
  }
  if (!finished || hashJson(latest.release) !== hashJson(release)) return context.enqueue([job]);
  await recordFailures(context, job.map, "outputs", problems);
}
