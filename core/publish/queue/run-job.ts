// Runs one job from the queue by calling the function for its kind. A job that runs out of time is queued again.
import { tilesPrefix } from "../../state/keys.ts";
import { forgetLoadedReleases } from "../../state/load-release.ts";
import { retryOnConflict } from "../../storage/retry-on-conflict.ts";
import { VersionConflict } from "../../storage/storage.ts";
import { runOutputsJob } from "../outputs/job.ts";
import { publish } from "../publish.ts";
import { redraw } from "../refresh/redraw.ts";
import { sweep } from "../refresh/sweep.ts";
import { planSeeding, seed } from "../seed/seed.ts";
import type { Job, JobContext, JobMessage, JobOf, JobProgress } from "./job.ts";

const MAX_STALLS = 8;
/** CloudFront takes about this long to complete an invalidation. */
const QUOTA_WAIT_SECONDS = 60;

/** What runs jobs: Lambda and SQS, or the threads of a terminal. */
export interface JobHost extends Omit<JobContext, "enqueue" | "stalls"> {
  send(messages: readonly JobMessage[], delaySeconds: number): Promise<void>;
}

export async function runJob({ send, ...host }: JobHost, message: JobMessage): Promise<void> {
  const next = { format: message.format, hops: message.hops + 1, stalls: 0 };
  let hasProgressed = false;
  const context: JobContext = {
    ...host,
    stalls: message.stalls,
    async enqueue(jobs, delaySeconds = 0) {
      if (jobs.length > 0)
        await send(
          jobs.map((job) => ({ ...next, job })),
          delaySeconds,
        );
    },
    report(progress: JobProgress) {
      hasProgressed ||= Boolean(progress.drawnTiles || progress.removedTiles);
      host.report(progress);
    },
  };
  try {
    await runUnlessSuperseded(context, message.job);
  } catch (error) {
    if (!host.signal.aborted) throw error;
    const stalls = hasProgressed ? 0 : message.stalls + 1;
    if (stalls > MAX_STALLS) throw new Error(`the job ran out of time ${stalls} times in a row`, { cause: error });
    await send([{ ...next, job: message.job, stalls }], 0);
  }
}

/**
 * After a conflict, the job runs once more with its release loaded afresh. If it conflicts again, a source has been
 * replaced and the job is dropped: the upload that replaced the source has a publish job of its own.
 */
async function runUnlessSuperseded(context: JobContext, job: Job): Promise<void> {
  await retryOnConflict(async (isLastAttempt) => {
    try {
      await dispatch(context, job);
    } catch (error) {
      if (!(error instanceof VersionConflict)) throw error;
      forgetLoadedReleases();
      if (!isLastAttempt) throw error;
    }
  }, 2);
}

function dispatch(context: JobContext, job: Job): Promise<void> {
  switch (job.kind) {
    case "publish":
      return publish(context, job);
    case "sweep":
    case "recheck":
      return sweep(context, job);
    case "redraw":
      return redraw(context, job);
    case "plan":
      return planSeeding(context, job);
    case "seed":
      return seed(context, job);
    case "outputs":
      return runOutputsJob(context, job);
    case "invalidate":
      return invalidate(context, job);
  }
}

async function invalidate(context: JobContext, job: JobOf<"invalidate">): Promise<void> {
  const isAccepted = (await context.invalidate?.(tilesPrefix(job.map), job.reference)) ?? true;
  if (!isAccepted) await context.enqueue([job], QUOTA_WAIT_SECONDS);
}
