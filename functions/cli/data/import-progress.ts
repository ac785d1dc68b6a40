// Shows the progress of an import on standard error: a bar in a terminal, and otherwise an occasional line.

import { Presets, SingleBar } from "cli-progress";

export interface ImportProgress {
  /** Reports the fraction of a file that has been read, from 0 to 1. */
  onBytes(fraction: number): void;
  onFeatures(count: number, total: number | undefined): void;
  /** Reports the fraction of any other step that is done, and the step's name. */
  onStep(fraction: number, activity: string): void;
  stop(): void;
}

/** An import that is quicker than this shows no bar. */
const QUIET_MS = 500;
const LOG_INTERVAL_MS = 5000;
const STEPS = 1000;

export function importProgress(): ImportProgress {
  const isTerminal = process.stderr.isTTY;
  const format = `${isTerminal ? "{bar} " : ""}{percentage}% {activity}`;
  const bar = new SingleBar({ format, clearOnComplete: true, fps: 10 }, Presets.shades_classic);
  let next = performance.now() + (isTerminal ? QUIET_MS : LOG_INTERVAL_MS);
  let isShown = false;
  let hasBytes = false;
  let fraction = 0;
  let activity = "reading";

  // Reading from a disk never yields to timers, so the bar is drawn here and not by its own timer.
  function show(isLast: boolean = false): void {
    if (performance.now() < next && !(isLast && isShown)) return;
    next = performance.now() + (isTerminal ? 100 : LOG_INTERVAL_MS);
    if (!isTerminal) console.error(`${Math.floor(fraction * 100)}% ${activity}`);
    else if (!isShown) bar.start(STEPS, fraction * STEPS, { activity });
    else bar.update(fraction * STEPS, { activity });
    if (isTerminal) bar.render();
    isShown = true;
  }
  return {
    onBytes(read) {
      [hasBytes, fraction] = [true, read];
      show();
    },
    onFeatures(count, total) {
      if (!hasBytes && total) fraction = Math.min(1, count / total);
      activity = `${count.toLocaleString("en")} features${count === total ? ", indexing" : ""}`;
      show(count === total);
    },
    onStep(done, step) {
      [fraction, activity] = [Math.min(1, done || 0), step];
      show();
    },
    stop: () => bar.stop(),
  };
}
