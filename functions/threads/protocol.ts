// The messages between a worker pool (worker-pool.ts) and its threads (handle-tasks.ts).

export type ToThread<Input> =
  | { readonly kind: "run"; readonly id: number; readonly input: Input }
  | { readonly kind: "cancel"; readonly id: number };

/** A task may send any number of updates, and then ends with exactly one result or error, even if it was cancelled. */
export type FromThread<Result, Update> =
  | { readonly kind: "update"; readonly id: number; readonly update: Update }
  | { readonly kind: "result"; readonly id: number; readonly result: Result }
  | { readonly kind: "error"; readonly id: number; readonly message: string; readonly stack: string | undefined };
