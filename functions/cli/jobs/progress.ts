// Adds up the progress that jobs report, and shows it for each map that is being worked on: as a bar in a terminal, and
// otherwise as an occasional line.

import { MultiBar, Presets, type SingleBar } from "cli-progress";
import type { Warning } from "../../../core/api/base.ts";
import type { JobProgress } from "../../../core/api/queue.ts";
import { counted, formatPlace, printable } from "../terminal.ts";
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

const LOG_INTERVAL_MS = 10_000;

export class RunProgress implements JobObserver {
  /** Each map's warnings from its latest publish job. */
  readonly warnings: Map<string, readonly Warning[]> = new Map();
  readonly #steps = new Map<string, string>();
  readonly #totals = new Map<string, Totals>();
  readonly #bars = new Map<string, SingleBar>();
  readonly #multiBar = process.stderr.isTTY
    ? new MultiBar({ format: "{bar} {activity}", clearOnComplete: true, barsize: 24 }, Presets.shades_classic)
    : undefined;
  readonly #logTimer = this.#multiBar ? undefined : setInterval(() => this.#log(), LOG_INTERVAL_MS);

  totalsOf(map: string): Totals {
    const totals = this.#totals.get(map) ?? (Object.fromEntries(COUNTS.map((name) => [name, 0])) as Totals);
    this.#totals.set(map, totals);
    return totals;
  }

  onProgress(map: string, report: JobProgress): void {
    const totals = this.totalsOf(map);
    // Seeding starts after redrawing has finished, so the bar starts again from zero.
    if (report.plannedTiles && totals.finishedTiles === totals.plannedTiles)
      totals.finishedTiles = totals.plannedTiles = 0;
    for (const name of COUNTS) totals[name] += report[name] ?? 0;
    if (report.warnings) this.warnings.set(map, report.warnings);
    this.#steps.set(map, report.step ?? this.#steps.get(map) ?? "drawing");
    if (!this.#multiBar) return;
    const payload = { activity: this.#describe(map) };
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

  /** Removes the bars and prints the warnings. A warning about a style that several maps share is printed once. */
  close(): void {
    this.#multiBar?.stop();
    clearInterval(this.#logTimer);
    const lines = [...this.warnings.values()]
      .flat()
      .map((warning) => `${formatPlace(warning)}: warning: ${warning.message}`);
    for (const line of new Set(lines)) console.error(printable(line));
  }

  #describe(map: string): string {
    const { plannedTiles, finishedTiles, drawnTiles } = this.totalsOf(map);
    const step = printable(`${map}: ${this.#steps.get(map)}`);
    if (plannedTiles === 0) return step;
    return `${step}, ${Math.floor((100 * finishedTiles) / plannedTiles)}% done, ${counted(drawnTiles, "tile")} drawn`;
  }

  #log(): void {
    for (const map of this.#steps.keys()) console.error(this.#describe(map));
  }
}
