import { Presets, SingleBar } from "cli-progress";

export interface ImportProgress {
  /** The share of a file that has been read. */
  onBytes(share: number): void;
  onFeatures(count: number, total: number | undefined): void;
  /** The share of some other step that is done. */
  onStep(share: number, doing: string): void;
  stop(): void;
}

/** A quick import shows none. */
const QUIET_MS = 500;
/** Between the lines in a log. */
const LOG_INTERVAL_MS = 5000;
const STEPS = 1000;

/** A bar on standard error, or a line now and then where that is no terminal. */
export function importProgress(): ImportProgress {
  const isTerminal = process.stderr.isTTY;
  const format = `${isTerminal ? "{bar} " : ""}{percentage}% {doing}`;
  const bar = new SingleBar({ format, clearOnComplete: true, fps: 10 }, Presets.shades_classic);
  let next = performance.now() + (isTerminal ? QUIET_MS : LOG_INTERVAL_MS);
  let isShown = false;
  let hasBytes = false;
  let share = 0;
  let doing = "reading";

  // Reading from a disk never yields to timers, so the bar is drawn from here.
  function show(isLast: boolean = false): void {
    if (performance.now() < next && !(isLast && isShown)) return;
    next = performance.now() + (isTerminal ? 100 : LOG_INTERVAL_MS);
    if (!isTerminal) console.error(`${Math.floor(share * 100)}% ${doing}`);
    else if (!isShown) bar.start(STEPS, share * STEPS, { doing });
    else bar.update(share * STEPS, { doing });
    if (isTerminal) bar.render();
    isShown = true;
  }
  return {
    onBytes(read) {
      [hasBytes, share] = [true, read];
      show();
    },
    onFeatures(count, total) {
      if (!hasBytes && total) share = Math.min(1, count / total);
      doing = `${count.toLocaleString("en")} features${count === total ? ", indexing" : ""}`;
      show(count === total);
    },
    onStep(done, step) {
      [share, doing] = [Math.min(1, done || 0), step];
      show();
    },
    stop: () => bar.stop(),
  };
}
