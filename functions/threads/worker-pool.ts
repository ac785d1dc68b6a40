// The pool of worker threads that runs the requests of `serve` and the jobs of `publish` and `seed`. A task goes to the
// least busy thread, or waits its turn. Threads are started as they are needed, and replaced if they die or hang.
// Cancelling a task only asks it to stop, so that the thread keeps its caches.

import type { Worker } from "node:worker_threads";
import type { FromThread, ToThread } from "./protocol.ts";

export interface PoolSettings {
  /** Starts a thread that calls `handleTasks`. */
  readonly spawn: () => Worker;
  /** The most threads that run at once. */
  readonly threads: number;
  /** How many tasks a thread runs at once. Default: 1. */
  readonly tasksPerThread?: number;
  /** How many tasks may wait for a thread. Default: no limit. */
  readonly maxWaiting?: number;
  /** How long a task may wait for a thread. Default: no limit. */
  readonly maxWaitMs?: number;
  /** How long a task may run before its thread is assumed to hang, and is terminated. Default: no limit. */
  readonly maxRunMs?: number;
  /** Whether a task is run once more if its thread dies. Default: the task fails. */
  readonly retryLostTasks?: boolean;
}

export interface TaskOptions<Update> {
  /** A waiting task rejects with the signal's reason. A running task is told to stop, and decides how it ends. */
  readonly signal: AbortSignal;
  /** Tasks with the same key go to one thread, where they can share their work. Only the first counts as load. */
  readonly affinityKey?: string | undefined;
  readonly onUpdate?: (update: Update) => void;
}

/** The pool gave up on a task: it could not be started in time, it made its thread hang, or the pool was closed. */
export class PoolError extends Error {
  readonly reason: "busy" | "hung" | "closed";

  constructor(reason: PoolError["reason"]) {
    super(reason === "hung" ? "a worker thread hung" : `the worker pool is ${reason}`);
    this.reason = reason;
  }
}

interface Task extends Omit<TaskOptions<unknown>, "onUpdate"> {
  readonly id: number;
  readonly input: unknown;
  onUpdate?(update: unknown): void;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  /** Whether a thread has died while it ran this task. */
  isRetry?: boolean;
  /** Whether the task joined another with the same affinity key. */
  sharesWork?: boolean;
  /** Enforces `maxWaitMs` while the task waits, and `maxRunMs` while it runs. */
  timer?: NodeJS.Timeout | undefined;
}

interface Thread {
  readonly worker: Worker;
  readonly tasks: Map<number, Task>;
}

export class WorkerPool<Input, Result, Update = never> {
  readonly #settings: PoolSettings;
  readonly #threads = new Set<Thread>();
  readonly #waiting = new Set<Task>();
  #lastId = 0;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
    this.#startThread();
  }

  async run(input: Input, options: TaskOptions<Update>): Promise<Result> {
    const { signal } = options;
    signal.throwIfAborted();
    if (this.#waiting.size >= (this.#settings.maxWaiting ?? Infinity)) throw new PoolError("busy");
    let cancel = (): void => {};
    try {
      return await new Promise<Result>((resolve, reject) => {
        const task: Task = { ...options, id: ++this.#lastId, input, resolve, reject };
        cancel = () => this.#cancel(task);
        signal.addEventListener("abort", cancel);
        this.#enqueue(task);
      });
    } finally {
      signal.removeEventListener("abort", cancel);
    }
  }

  /** Rejects all unfinished tasks, and terminates the threads. */
  async close(): Promise<void> {
    const threads = [...this.#threads];
    this.#threads.clear();
    const running = threads.flatMap(({ tasks }) => [...tasks.values()]);
    for (const task of [...this.#waiting, ...running]) this.#fail(task, new PoolError("closed"));
    await Promise.all(threads.map(({ worker }) => worker.terminate()));
  }

  #enqueue(task: Task): void {
    const sharing = [...this.#threads].find((thread) => loadOf(thread).some((other) => haveAffinity(task, other)));
    const thread = sharing ?? (this.#waiting.size === 0 ? this.#chooseThread(task) : undefined);
    if (thread) return this.#assign(task, thread, thread === sharing);
    this.#waiting.add(task);
    restartTimer(task, this.#settings.maxWaitMs, () => this.#fail(task, new PoolError("busy")));
  }

  #assignWaiting(): void {
    for (const task of this.#waiting) {
      const thread = this.#chooseThread(task);
      if (!thread) return;
      this.#assign(task, thread, false);
      for (const other of this.#waiting) if (haveAffinity(task, other)) this.#assign(other, thread, true);
    }
  }

  /** A task that may have killed a thread is retried on a thread of its own, so that it cannot fail others again. */
  #chooseThread({ isRetry }: Task): Thread | undefined {
    const { threads, tasksPerThread = 1 } = this.#settings;
    const available = [...this.#threads].filter((thread) => !loadOf(thread).some((task) => task.isRetry));
    const leastBusy = available.sort((a, b) => loadOf(a).length - loadOf(b).length).at(0);
    const load = leastBusy ? loadOf(leastBusy).length : Infinity;
    if (load === 0) return leastBusy;
    if (this.#threads.size < threads) return this.#startThread();
    return load < tasksPerThread && !isRetry ? leastBusy : undefined;
  }

  #assign(task: Task, thread: Thread, sharesWork: boolean): void {
    this.#waiting.delete(task);
    restartTimer(task, this.#settings.maxRunMs, () => {
      const error = new PoolError("hung");
      thread.tasks.delete(task.id);
      task.reject(error);
      this.#discardThread(thread, new Error(error.message));
    });
    task.sharesWork = sharesWork;
    thread.tasks.set(task.id, task);
    thread.worker.postMessage({ kind: "run", id: task.id, input: task.input } satisfies ToThread<unknown>);
  }

  #cancel(task: Task): void {
    if (this.#waiting.has(task)) return this.#fail(task, task.signal.reason);
    const thread = [...this.#threads].find(({ tasks }) => tasks.has(task.id));
    thread?.worker.postMessage({ kind: "cancel", id: task.id } satisfies ToThread<unknown>);
  }

  #fail(task: Task, error: unknown): void {
    this.#waiting.delete(task);
    clearTimeout(task.timer);
    task.reject(error);
  }

  #startThread(): Thread {
    const thread: Thread = { worker: this.#settings.spawn(), tasks: new Map() };
    this.#threads.add(thread);
    thread.worker
      .on("message", (message: FromThread<unknown, unknown>) => this.#receive(thread, message))
      .on("error", (error) => this.#discardThread(thread, error))
      .on("exit", (code) => this.#discardThread(thread, new Error(`a worker thread ended with code ${code}`)));
    return thread;
  }

  #receive(thread: Thread, message: FromThread<unknown, unknown>): void {
    const task = thread.tasks.get(message.id);
    if (!task) return;
    if (message.kind === "update") return task.onUpdate?.(message.update);
    thread.tasks.delete(task.id);
    clearTimeout(task.timer);
    if (message.kind === "result") task.resolve(message.result);
    else task.reject(Object.assign(new Error(message.message), { stack: message.stack }));
    this.#assignWaiting();
  }

  /** Any of the thread's tasks may have killed it, so none is retried more than once. */
  #discardThread(thread: Thread, cause: unknown): void {
    if (!this.#threads.delete(thread)) return;
    void thread.worker.terminate();
    const lost = [...thread.tasks.values()];
    thread.tasks.clear();
    for (const task of lost) {
      if (task.isRetry || !this.#settings.retryLostTasks) this.#fail(task, cause);
      else this.#enqueue(Object.assign(task, { isRetry: true }));
    }
    this.#assignWaiting();
  }
}

function loadOf({ tasks }: Thread): Task[] {
  return [...tasks.values()].filter(({ sharesWork }) => !sharesWork);
}

function haveAffinity(a: Task, b: Task): boolean {
  return a.affinityKey !== undefined && a.affinityKey === b.affinityKey;
}

function restartTimer(task: Task, milliseconds: number | undefined, onTime: () => void): void {
  clearTimeout(task.timer);
  task.timer = milliseconds === undefined ? undefined : setTimeout(onTime, milliseconds);
}
