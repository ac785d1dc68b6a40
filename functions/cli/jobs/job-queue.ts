import { Worker } from "node:worker_threads";
import { firstMessage, type Job, type JobMessage, type JobProgress } from "../../../core/publish/queue/job.ts";
import type { StoreLocations } from "../../open-stores.ts";
import { threadPath } from "../../threads.ts";
import type { Order, Reply } from "./thread.ts";

/** A delay is there to spare Lambda's bill. In a terminal somebody is waiting. */
const LONGEST_DELAY = 2000;

export interface Observer {
  onProgress(map: string, progress: JobProgress): void;
  /** A map has no job left. */
  onIdle(map: string): void;
}

/** Does for a terminal what SQS and Lambda do when deployed: runs jobs, and those that they send, on threads. */
export class Crew {
  readonly #observer: Observer;
  readonly #threads: Worker[];
  readonly #busy = new Map<Worker, JobMessage>();
  /** Taken from the end, so that a block is finished before the next is split and the list stays short. */
  readonly #waiting: JobMessage[] = [];
  readonly #timers = new Set<NodeJS.Timeout>();
  readonly #unfinished = new Map<string, number>();
  #wanted: (job: Job) => boolean = () => true;
  #settle: (() => void) | undefined;
  #failure: Error | undefined;

  constructor(places: StoreLocations, threads: number, observer: Observer) {
    this.#observer = observer;
    this.#threads = Array.from({ length: threads }, () => this.#hire(places));
  }

  /** Resolves when no job is left. Those that are not `wanted` are dropped. */
  async run(jobs: readonly Job[], wanted: (job: Job) => boolean = () => true): Promise<void> {
    this.#wanted = wanted;
    await new Promise<void>((resolve) => {
      this.#settle = resolve;
      this.#accept(jobs.map(firstMessage), 0);
    });
    if (this.#failure) throw this.#failure;
  }

  /** Lets the jobs that are running wind up, and then has `run` throw `reason`. */
  stop(reason: Error): void {
    this.#failure ??= reason;
    this.#waiting.length = 0;
    this.#timers.forEach(clearTimeout);
    this.#timers.clear();
    for (const thread of this.#busy.keys()) thread.postMessage("stop" satisfies Order);
    this.#assign();
  }

  async dismiss(): Promise<void> {
    await Promise.all(this.#threads.map((thread) => thread.terminate()));
  }

  #hire(places: StoreLocations): Worker {
    const thread = new Worker(threadPath("cli/jobs"), { workerData: places });
    thread.on("message", (reply: Reply) => this.#hear(thread, reply));
    thread.on("error", (error: Error) => {
      this.#busy.delete(thread);
      this.stop(error);
    });
    return thread;
  }

  #hear(thread: Worker, reply: Reply): void {
    const map = this.#busy.get(thread)?.job.map;
    if (map === undefined) return;
    if (reply.kind === "progress") return this.#observer.onProgress(map, reply.progress);
    if (reply.kind === "send") return this.#accept(reply.messages, reply.delaySeconds);
    this.#busy.delete(thread);
    if (reply.kind === "failed") return this.stop(new Error(`${map}: ${reply.reason}`));
    if (this.#count(map, -1) === 0) this.#observer.onIdle(map);
    this.#assign();
  }

  #accept(sent: readonly JobMessage[], delaySeconds: number): void {
    // The recheck is for tile functions that may still be drawing, and is not worth minutes of waiting here.
    const messages = sent.filter(({ job }) => !this.#failure && job.kind !== "recheck" && this.#wanted(job));
    for (const { job } of messages) this.#count(job.map, 1);
    const queue = (): void => {
      for (const message of messages.toReversed()) this.#waiting.push(message);
      this.#assign();
    };
    if (delaySeconds === 0 || messages.length === 0) return queue();
    const timer = setTimeout(
      () => {
        this.#timers.delete(timer);
        queue();
      },
      Math.min(delaySeconds * 1000, LONGEST_DELAY),
    );
    this.#timers.add(timer);
  }

  #assign(): void {
    for (const thread of this.#threads.filter((each) => !this.#busy.has(each))) {
      const message = this.#waiting.pop();
      if (!message) break;
      this.#busy.set(thread, message);
      thread.postMessage(message satisfies Order);
    }
    if (this.#busy.size === 0 && this.#timers.size === 0) this.#settle?.();
  }

  #count(map: string, change: number): number {
    const count = (this.#unfinished.get(map) ?? 0) + change;
    this.#unfinished.set(map, count);
    return count;
  }
}
