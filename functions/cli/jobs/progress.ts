import { MultiBar, Presets, type SingleBar } from "cli-progress";
import type { Warning } from "../../../core/base/errors.ts";
import type { JobProgress } from "../../../core/publish/queue/job.ts";
import { counted, formatPlace } from "../terminal.ts";
import type { JobObserver } from "./job-queue.ts";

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

export type Totals = Record<(typeof COUNTS)[number], number>;

/** Between the lines in a log. */
const LOG_INTERVAL_MS = 10_000;

/** Adds up what jobs report. For each map that is being worked on it shows a bar, or in a log a line now and then. */
export class RunProgress implements JobObserver {
  /** By map, those of its latest check. */
  readonly warnings: Map<string, readonly Warning[]> = new Map();
  readonly #steps = new Map<string, string>();
  readonly #totals = new Map<string, Totals>();
  readonly #bars = new Map<string, SingleBar>();
  readonly #multiBar = process.stderr.isTTY
    ? new MultiBar({ format: "{bar} {doing}", clearOnComplete: true, barsize: 24 }, Presets.shades_classic)
    : undefined;
  readonly #logTimer = this.#multiBar ? undefined : setInterval(() => this.#log(), LOG_INTERVAL_MS);

  totalsOf(map: string): Totals {
    const totals = this.#totals.get(map) ?? (Object.fromEntries(COUNTS.map((name) => [name, 0])) as Totals);
    this.#totals.set(map, totals);
    return totals;
  }

  onProgress(map: string, report: JobProgress): void {
    const totals = this.totalsOf(map);
    // Seeding follows redrawing, and gets the whole bar again.
    if (report.plannedTiles && totals.finishedTiles === totals.plannedTiles)
      totals.finishedTiles = totals.plannedTiles = 0;
    for (const name of COUNTS) totals[name] += report[name] ?? 0;
    if (report.warnings) this.warnings.set(map, report.warnings);
    this.#steps.set(map, report.step ?? this.#steps.get(map) ?? "drawing");
    if (!this.#multiBar) return;
    const payload = { doing: this.#describe(map) };
    const bar = this.#bars.get(map) ?? this.#multiBar.create(1, 0, payload);
    this.#bars.set(map, bar);
    bar.setTotal(Math.max(1, totals.plannedTiles));
    bar.update(totals.finishedTiles, payload);
  }

  onIdle(map: string): void {
    const bar = this.#bars.get(map);
    if (bar) this.#multiBar?.remove(bar);
    this.#bars.delete(map);
    this.#steps.delete(map);
  }

  /** Takes the bars away, and prints each warning once, though several maps may share its style. */
  close(): void {
    this.#multiBar?.stop();
    clearInterval(this.#logTimer);
    const lines = [...this.warnings.values()]
      .flat()
      .map((warning) => `${formatPlace(warning)}: warning: ${warning.message}`);
    for (const line of new Set(lines)) console.error(line);
  }

  #describe(map: string): string {
    const { plannedTiles, finishedTiles, drawnTiles } = this.totalsOf(map);
    const step = `${map}: ${this.#steps.get(map)}`;
    if (plannedTiles === 0) return step;
    return `${step}, ${Math.floor((100 * finishedTiles) / plannedTiles)}% done, ${counted(drawnTiles, "tile")} drawn`;
  }

  #log(): void {
    for (const map of this.#steps.keys()) console.error(this.#describe(map));
  }
}
