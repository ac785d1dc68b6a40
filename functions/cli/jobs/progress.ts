import { MultiBar, Presets, type SingleBar } from "cli-progress";
import type { Warning } from "../../../core/base/errors.ts";
import type { JobProgress } from "../../../core/publish/queue/job.ts";
import { formatPlace } from "../terminal.ts";
import type { Observer } from "./job-queue.ts";

const COUNTS = [
  "changedFeatures",
  "drawnTiles",
  "keptTiles",
  "removedTiles",
  "emptyTiles",
  "madeOutputs",
  "plannedTiles",
  "finishedTiles",
] as const;

export type Tally = Record<(typeof COUNTS)[number], number>;

/** Between the lines in a log. */
const LOG_INTERVAL = 10_000;

/** Adds up what jobs report. For each map that is being worked on it shows a bar, or in a log a line now and then. */
export class Scoreboard implements Observer {
  /** By map, those of its latest check. */
  readonly warnings: Map<string, readonly Warning[]> = new Map();
  readonly #steps = new Map<string, string>();
  readonly #tallies = new Map<string, Tally>();
  readonly #bars = new Map<string, SingleBar>();
  readonly #screen = process.stderr.isTTY
    ? new MultiBar({ format: "{bar} {doing}", clearOnComplete: true, barsize: 24 }, Presets.shades_classic)
    : undefined;
  readonly #logging = this.#screen ? undefined : setInterval(() => this.#log(), LOG_INTERVAL);

  tallyOf(map: string): Tally {
    const tally = this.#tallies.get(map) ?? (Object.fromEntries(COUNTS.map((name) => [name, 0])) as Tally);
    this.#tallies.set(map, tally);
    return tally;
  }

  onProgress(map: string, progress: JobProgress): void {
    const tally = this.tallyOf(map);
    // Seeding follows redrawing, and gets the whole bar again.
    if (progress.plannedTiles && tally.finishedTiles === tally.plannedTiles)
      tally.finishedTiles = tally.plannedTiles = 0;
    for (const name of COUNTS) tally[name] += progress[name] ?? 0;
    if (progress.warnings) this.warnings.set(map, progress.warnings);
    this.#steps.set(map, progress.step ?? this.#steps.get(map) ?? "drawing");
    if (!this.#screen) return;
    const payload = { doing: this.#doing(map) };
    const bar = this.#bars.get(map) ?? this.#screen.create(1, 0, payload);
    this.#bars.set(map, bar);
    bar.setTotal(Math.max(1, tally.plannedTiles));
    bar.update(tally.finishedTiles, payload);
  }

  onIdle(map: string): void {
    const bar = this.#bars.get(map);
    if (bar) this.#screen?.remove(bar);
    this.#bars.delete(map);
    this.#steps.delete(map);
  }

  /** Takes the bars away, and prints each warning once, though several maps may share its style. */
  close(): void {
    this.#screen?.stop();
    clearInterval(this.#logging);
    const lines = [...this.warnings.values()]
      .flat()
      .map((warning) => `${formatPlace(warning)}: warning: ${warning.message}`);
    for (const line of new Set(lines)) console.error(line);
  }

  #doing(map: string): string {
    const { plannedTiles, finishedTiles, drawnTiles } = this.tallyOf(map);
    const step = `${map}: ${this.#steps.get(map)}`;
    if (plannedTiles === 0) return step;
    return `${step}, ${Math.floor((100 * finishedTiles) / plannedTiles)}% done, ${counted(drawnTiles, "tile")} drawn`;
  }

  #log(): void {
    for (const map of this.#steps.keys()) console.error(this.#doing(map));
  }
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
