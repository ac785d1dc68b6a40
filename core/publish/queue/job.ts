// The jobs that publishing is made of, the queue's messages that carry them, and what a running job can use. Every job
// must be safe to run twice, to interrupt, and to run in any order with the others.
import * as v from "valibot";
import type { Warning } from "../../base/errors.ts";
import { IMAGE_FORMATS } from "../../render/encode/formats.ts";
import type { Problem } from "../../state/record.ts";
import { fromStoredJson, toStoredJson } from "../../state/stored-names.ts";
import type { Stores } from "../../state/stores.ts";

const map = v.pipe(v.string(), v.nonEmpty());
const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

/** A job's membership of a batch, which is a sweep or a seeding: see batch.ts. */
const TASK = v.object({
  /** The id of the batch. */
  batch: v.string(),
  id: v.string(),
  /** The generation that the batch brings tiles up to, and when the batch began by the storage's clock. */
  generation: whole,
  began: v.number(),
  /** Set in a recheck, the second sweep that catches the tiles which were still being drawn during the first. */
  isRecheck: v.optional(v.boolean()),
});

const BLOCK = v.object({ z: whole, grid: v.optional(v.string()), minX: whole, minY: whole, maxX: whole, maxY: whole });

/** The `workspaceHash` of the workspace in which the job may remove the map if it is missing. Elsewhere it is held. */
const mayRemoveIn = v.optional(v.string());

const JOB = v.variant("kind", [
  /** Brings a map's release in line with its files as they are now, or removes what a deleted map left. */
  v.object({
    kind: v.literal("publish"),
    map,
    /** Refresh even if it is not due: always, or if the map reads a database. */
    refresh: v.optional(v.picklist(["always", "databases"])),
    /** When the job was queued for an upload. Any publish that begins later makes this job unnecessary. */
    askedAt: v.optional(v.number()),
    mayRemoveIn,
  }),
  /** Lists the cached tiles, and queues redraws of the stale ones. With a task, it resumes a sweep from `after`. */
  v.object({
    kind: v.literal("sweep"),
    map,
    task: v.optional(TASK),
    after: v.optional(v.string()),
    /** Set if the tiles up to `after` gave no reason to invalidate the CDN. */
    isCdnCurrent: v.optional(v.boolean()),
  }),
  v.object({ kind: v.literal("recheck"), map, mayRemoveIn }),
  v.object({ kind: v.literal("redraw"), map, task: TASK, keys: v.array(v.string()) }),
  /** Starts the seeding that the map file asks for. */
  v.object({ kind: v.literal("plan"), map }),
  /** Draws the missing tiles of a small block, or splits a large one. */
  v.object({
    kind: v.literal("seed"),
    map,
    task: v.optional(TASK),
    block: BLOCK,
    format: v.picklist(IMAGE_FORMATS),
    scale: whole,
    /** The generation for which the block was seeded before, if it was. */
    since: v.optional(whole),
  }),
  v.object({ kind: v.literal("outputs"), map }),
  /** Drops a map's tiles from the CDN. Requests with the same `reference` count as one. */
  v.object({ kind: v.literal("invalidate"), map, reference: v.string() }),
]);

/** Messages outlive a deploy, so raise `format` only together with a reader for the old one. */
const MESSAGE = v.object({
  format: v.literal(1),
  job: JOB,
  /** How many jobs led to this one. */
  hops: whole,
  /** How many times in a row the job has run out of time without making progress. */
  stalls: whole,
});

export type Job = v.InferOutput<typeof JOB>;
export type JobOf<Kind extends Job["kind"]> = Extract<Job, { kind: Kind }>;
export type Task = v.InferOutput<typeof TASK>;
export type JobMessage = v.InferOutput<typeof MESSAGE>;

export function firstMessage(job: Job): JobMessage {
  return { format: 1, job, hops: 0, stalls: 0 };
}

export function parseMessage(text: string): JobMessage {
  return v.parse(MESSAGE, fromStoredJson(text));
}

export function serializeMessage(message: JobMessage): string {
  return toStoredJson(message);
}

/** What a job has done since its last report. */
export interface JobProgress {
  readonly changedFeatures?: number;
  readonly drawnTiles?: number;
  readonly keptTiles?: number;
  readonly removedTiles?: number;
  /** Tiles that seeding skipped because no feature is near them. */
  readonly emptyTiles?: number;
  readonly madeOutputs?: number;
  /** Tiles that were queued for later jobs, and tiles that such jobs have drawn or skipped. */
  readonly plannedTiles?: number;
  readonly finishedTiles?: number;
  /** A fault in the map's files. It is also in the map's record, and is no reason to retry the job. */
  readonly problem?: Problem;
  /** Set if the fault is a missing file of a map that was never published. Files may arrive in any order. */
  readonly waitingFor?: string | undefined;
  /** The map is missing and is not known to have been deleted, so nothing was done. */
  readonly isHeld?: boolean;
  readonly warnings?: readonly Warning[];
  /** A description of the step that the job is starting. */
  readonly step?: string;
}

/** What a running job can use. */
export interface JobContext extends Stores {
  /** Aborts when the job's time is up. */
  readonly signal: AbortSignal;
  readonly stalls: number;
  enqueue(jobs: readonly Job[], delaySeconds?: number): Promise<void>;
  report(progress: JobProgress): void;
  /** Returns false if the CDN is at its quota of invalidations. Undefined where there is no CDN. */
  readonly invalidate?: ((prefix: string, reference: string) => Promise<boolean>) | undefined;
}
