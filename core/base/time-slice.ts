import { setImmediate } from "node:timers/promises";

const PAUSE_EVERY_MS = 50;

/**
 * Lets long work yield to the event loop at intervals. Reads from a folder or a cache never wait, so without these
 * pauses no timer could fire to cancel the work.
 */
export class TimeSlice {
  private readonly signal: AbortSignal | undefined;
  private pausedAt: number = performance.now();

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  /** Whether it is time to `pause`. Throws the signal's reason once it has aborted. */
  isOver(): boolean {
    this.signal?.throwIfAborted();
    return performance.now() - this.pausedAt > PAUSE_EVERY_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.pausedAt = performance.now();
    this.signal?.throwIfAborted();
  }
}
