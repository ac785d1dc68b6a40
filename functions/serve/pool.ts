import type { Worker } from "node:worker_threads";
import { timeoutError } from "../http/deadline.ts";
import { HttpError, RETRY_SOON } from "../http/failure.ts";
import type { HttpRequest, HttpResponse } from "../http/messages.ts";
import type { Order, Reply } from "./protocol.ts";

export interface PoolSettings {
  readonly spawn: () => Worker;
  readonly threads: number;
  /** How many requests a thread has in hand at once. */
  readonly perThread: number;
  /** How many more may wait. */
  readonly maxWaiting: number;
  /** How long a request may wait, and then how long a thread has for it. */
  readonly timeoutMs: number;
  /** A thread that is this much overdue with an answer is taken to hang. */
  readonly graceMs: number;
}

interface Job {
  readonly request: HttpRequest;
  readonly resolve: (response: HttpResponse) => void;
  readonly reject: (error: unknown) => void;
  /** Whether a thread has died with it in hand. */
  hasBeenLost?: boolean;
  /** Whether it shares another's drawing, and so is no load on its thread. */
  follows?: boolean;
  timer?: NodeJS.Timeout;
}

interface Thread {
  readonly worker: Worker;
  readonly jobs: Map<string, Job>;
}

/** Hands requests to threads, starts threads as they are needed or die, and refuses what would wait too long. */
export class Pool {
  readonly #settings: PoolSettings;
  readonly #threads = new Set<Thread>();
  readonly #waiting = new Set<Job>();

  constructor(settings: PoolSettings) {
    this.#settings = settings;
    this.#start();
  }

  answer(request: HttpRequest, signal: AbortSignal): Promise<HttpResponse> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      if (this.#waiting.size >= this.#settings.maxWaiting) throw busy();
      const job: Job = { request, resolve, reject };
      signal.addEventListener("abort", () => this.#cancel(job, signal.reason), { once: true });
      this.#enqueue(job);
    });
  }

  async close(): Promise<void> {
    const threads = [...this.#threads];
    this.#threads.clear();
    const jobs = [...this.#waiting, ...threads.flatMap((thread) => [...thread.jobs.values()])];
    for (const job of jobs) this.#fail(job, new HttpError(503, "the service is stopping", RETRY_SOON));
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }

  #enqueue(job: Job): void {
    const drawing = [...this.#threads].find((thread) => loadOf(thread).some((other) => isSameTile(job, other)));
    const thread = drawing ?? (this.#waiting.size === 0 ? this.#threadFor(job) : undefined);
    if (thread) return this.#assign(job, thread, thread === drawing);
    this.#waiting.add(job);
    job.timer = setTimeout(() => this.#fail(job, busy()), this.#settings.timeoutMs);
  }

  #advance(): void {
    for (const job of this.#waiting) {
      const thread = this.#threadFor(job);
      if (!thread) return;
      this.#assign(job, thread, false);
      for (const other of this.#waiting) if (isSameTile(job, other)) this.#assign(other, thread, true);
    }
  }

  /** A request that may have killed a thread gets one to itself, so that it takes no other with it again. */
  #threadFor({ hasBeenLost }: Job): Thread | undefined {
    const open = [...this.#threads].filter((thread) => !loadOf(thread).some((job) => job.hasBeenLost));
    const idlest = open.sort((a, b) => loadOf(a).length - loadOf(b).length).at(0);
    const load = idlest ? loadOf(idlest).length : Infinity;
    if (load === 0) return idlest;
    if (this.#threads.size < this.#settings.threads) return this.#start();
    return load < this.#settings.perThread && !hasBeenLost ? idlest : undefined;
  }

  #assign(job: Job, thread: Thread, follows: boolean): void {
    const { timeoutMs, graceMs } = this.#settings;
    this.#waiting.delete(job);
    clearTimeout(job.timer);
    job.timer = setTimeout(() => {
      thread.jobs.delete(job.request.id);
      job.reject(timeoutError(timeoutMs));
      this.#retire(thread, new Error("A drawing thread hung"));
    }, timeoutMs + graceMs);
    job.follows = follows;
    thread.jobs.set(job.request.id, job);
    thread.worker.postMessage({ kind: "answer", request: job.request } satisfies Order);
  }

  #cancel(job: Job, reason: unknown): void {
    if (this.#waiting.has(job)) return this.#fail(job, reason);
    const { id } = job.request;
    const thread = [...this.#threads].find(({ jobs }) => jobs.has(id));
    thread?.worker.postMessage({ kind: "cancel", id } satisfies Order);
  }

  #fail(job: Job, error: unknown): void {
    this.#waiting.delete(job);
    clearTimeout(job.timer);
    job.reject(error);
  }

  #start(): Thread {
    const thread: Thread = { worker: this.#settings.spawn(), jobs: new Map() };
    this.#threads.add(thread);
    thread.worker.on("message", ({ id, response }: Reply) => {
      const job = thread.jobs.get(id);
      thread.jobs.delete(id);
      clearTimeout(job?.timer);
      job?.resolve(response);
      this.#advance();
    });
    thread.worker.on("error", (error) => this.#retire(thread, error));
    thread.worker.on("exit", (code) => this.#retire(thread, new Error(`A drawing thread ended with code ${code}`)));
    return thread;
  }

  /** Any of its requests may be the cause, so each gets one more try and no more. */
  #retire(thread: Thread, cause: unknown): void {
    if (!this.#threads.delete(thread)) return;
    void thread.worker.terminate();
    const jobs = [...thread.jobs.values()];
    thread.jobs.clear();
    for (const job of jobs) {
      clearTimeout(job.timer);
      if (job.hasBeenLost) job.reject(cause);
      else this.#enqueue(Object.assign(job, { hasBeenLost: true }));
    }
    this.#advance();
  }
}

function loadOf({ jobs }: Thread): Job[] {
  return [...jobs.values()].filter(({ follows }) => !follows);
}

/** Such requests go to one thread, where they share a drawing. */
function isSameTile({ request: a }: Job, { request: b }: Job): boolean {
  if (a.path !== b.path) return false;
  return a.path.startsWith("/tiles/") || (a.path.startsWith("/wmts") && a.query === b.query);
}

function busy(): HttpError {
  return new HttpError(503, "the service is too busy: try again shortly", RETRY_SOON);
}
