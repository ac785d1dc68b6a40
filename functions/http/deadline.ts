import { HttpError } from "./failure.ts";

export function timeoutError(milliseconds: number): HttpError {
  const seconds = Number((milliseconds / 1000).toFixed(1));
  return new HttpError(504, `the request was stopped at the limit of ${seconds} s`);
}

/** Aborts `controller` after the given time. Returns a function that cancels the timer. */
export function abortAfter(controller: AbortController, milliseconds: number): () => void {
  const timer = setTimeout(() => controller.abort(timeoutError(milliseconds)), milliseconds);
  return () => clearTimeout(timer);
}

/** Rejects with the signal's reason as soon as it aborts, even if `work` is waiting on a call that ignores it. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
