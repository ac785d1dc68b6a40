import { hashJson } from "../../map/versions.ts";
import { loadRelease } from "../../state/load-release.ts";
import { readRecord } from "../../state/record.ts";
import { workspaceHash } from "../missing-maps.ts";
import type { JobContext, JobOf } from "../queue/job.ts";
import { noteFailures } from "../refresh/render-and-store.ts";
import { makeOutputs } from "./make.ts";

/** Stopping between two images, well before the time is up, loses no work. */
const STINT = 5 * 60_000;

export async function outputs(context: JobContext, job: JobOf<"outputs">): Promise<void> {
  const { release, epoch } = await readRecord(context.derived, job.map);
  if (!release) return;
  const map = await loadRelease(context, job.map, release);
  const began = Date.now();
  const { made, finished, problems } = await makeOutputs(map, {
    signal: context.signal,
    refreshedAt: epoch,
    shouldStop: () => Date.now() - began > STINT,
    onProgress: (done, total) =>
      context.report({ step: done < total ? `making outputs (${done} of ${total})` : "drawing" }),
  });
  context.report({ madeOutputs: made.length });
  // The job for a later release may have finished first, and had its images replaced by this one's.
  const latest = await readRecord(context.derived, job.map);
  if (!latest.release) {
    // The map was removed meanwhile, perhaps before these images were stored.
    return context.enqueue([{ kind: "publish", map: job.map, mayRemoveIn: workspaceHash(context.workspace) }]);
  }
  if (!finished || hashJson(latest.release) !== hashJson(release)) return context.enqueue([job]);
  await noteFailures(context, job.map, "outputs", problems);
}
