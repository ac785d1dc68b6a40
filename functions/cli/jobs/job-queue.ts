// Does on one machine what SQS and Lambda do in a deployment: runs jobs on the worker pool, together with the further
// jobs that they send, until none is left.

import { setMaxListeners } from "node:events";
import { Worker } from "node:worker_threads";
import { messageOf } from "../../../core/api/base.ts";
import { firstMessage, type Job, type JobMessage, type JobProgress } from "../../../core/api/queue.ts";
import { threadPath } from "../../threads/thread-path.ts";
import { WorkerPool } from "../../threads/worker-pool.ts";
import type { JobThreadSettings, JobUpdate } from "./thread.ts";

/** Jobs ask for delays to save on Lambda's bill. In a terminal somebody is waiting, so delays are cut short. */
const MAX_DELAY_MS = 2000;

export interface JobObserver {
  onProgress(map: string, progress: JobProgress): void;
  /** Called when a map has no job left. */
  onIdle(map: string): void;
}

export class JobQueue {
  readonly #pool: WorkerPool<JobMessage, void, JobUpdate>;
  readonly #threads: number;
  readonly #observer: JobObserver | undefined;
  /** A stack, so that one block of tiles is finished before the next is split and the list stays short. */
  readonly #waiting: JobMessage[] = [];
  readonly #delays = new Set<NodeJS.Timeout>();
  readonly #unfinishedByMap = new Map<string, number>();
  readonly #stopping = new AbortController();
  #running = 0;
  #isWanted: (job: Job) => boolean = () => true;
  #onEmpty: (() => void) | undefined;

  constructor(settings: JobThreadSettings, threads: number, observer?: JobObserver) {
    this.#pool = new WorkerPool({ threads, spawn: () => new Worker(threadPath("cli/jobs"), { workerData: settings }) });
    this.#threads = threads;
    this.#observer = observer;
    // Every running job listens to this signal, and Node warns at more than ten listeners.
    setMaxListeners(threads, this.#stopping.signal);
  }

  /** Resolves when no job is left, and rejects if one fails. Jobs for which `isWanted` returns false are dropped. */
  async run(jobs: readonly Job[], isWanted: (job: Job) => boolean = () => true): Promise<void> {
    this.#isWanted = isWanted;
    await new Promise<void>((resolve) => {
      this.#onEmpty = resolve;
      this.#enqueue(jobs.map(firstMessage), 0);
    });
    this.#stopping.signal.throwIfAborted();
  }

  /** Drops the waiting jobs and tells the running jobs to stop. When they have, `run` throws `reason`. */
  stop(reason: Error): void {
    this.#stopping.abort(reason);
    this.#waiting.length = 0;
    this.#delays.forEach(clearTimeout);
    this.#delays.clear();
    this.#startWaiting();
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  #enqueue(sent: readonly JobMessage[], delaySeconds: number): void {
    // A recheck is for tile functions that may still be drawing. It is dropped, because it needs its full, long delay.
    const wanted = sent.filter(({ job }) => job.kind !== "recheck" && this.#isWanted(job));
    const messages = this.#stopping.signal.aborted ? [] : wanted;
    for (const { job } of messages) this.#countUnfinished(job.map, 1);
    const push = (): void => {
      for (const message of messages.toReversed()) this.#waiting.push(message);
      this.#startWaiting();
    };
    if (delaySeconds === 0 || messages.length === 0) return push();
    const delayMs = Math.min(delaySeconds * 1000, MAX_DELAY_MS);
    const timer = setTimeout(() => {
      this.#delays.delete(timer);
      push();
    }, delayMs);
    this.#delays.add(timer);
  }

  /** The pool gets no more jobs than it has threads, because its own queue is first in, first out. */
  #startWaiting(): void {
    while (this.#running < this.#threads && this.#waiting.length > 0)
      void this.#runJob(this.#waiting.pop() as JobMessage);
    if (this.#running === 0 && this.#delays.size === 0) this.#onEmpty?.();
  }

  async #runJob(message: JobMessage): Promise<void> {
    const { map } = message.job;
    const onUpdate = (update: JobUpdate): void => {
      if (update.kind === "send") this.#enqueue(update.messages, update.delaySeconds);
      else this.#observer?.onProgress(map, update.progress);
    };
    this.#running++;
    try {
      await this.#pool.run(message, { signal: this.#stopping.signal, onUpdate });
      if (this.#countUnfinished(map, -1) === 0) this.#observer?.onIdle(map);
    } catch (error) {
      this.stop(new Error(`${map}: ${messageOf(error)}`));
    }
    this.#running--;
    this.#startWaiting();
  }

  #countUnfinished(map: string, change: number): number {
    const count = (this.#unfinishedByMap.get(map) ?? 0) + change;
    this.#unfinishedByMap.set(map, count);
    return count;
  }
}
