import { InputError } from "../../base/errors.ts";
import { isCurrent } from "../../map/freshness.ts";
import type { LoadedMap } from "../../map/load.ts";
import { hashJson } from "../../map/versions.ts";
import { outputsPrefix } from "../../state/keys.ts";
import { ledgerKey, readLedger, writeLedger, type Ledger } from "../../state/output-ledger.ts";
import { VersionConflict } from "../../storage/storage.ts";
import { PathRegister } from "./paths.ts";
import { sheetsOf, type Sheet } from "./plan.ts";
import { pathsOf, pressSheet } from "./render-and-store.ts";

/** A job that is killed loses no more work than this. */
const SAVE_EVERY_MS = 10_000;
/** A fault that many features share is not reported for each of them. */
const MAX_PROBLEMS = 20;

export interface OutputOptions {
  readonly signal?: AbortSignal | undefined;
  /** The time of the map's last refresh. A new one has live sources looked at again. */
  readonly refreshedAt?: number | undefined;
  /** Asked between images. */
  readonly shouldStop?: (() => boolean) | undefined;
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface OutputReport {
  /** Keys in the derived storage. */
  made: string[];
  removed: string[];
  kept: number;
  /** If not, the same call goes on from where this one stopped. */
  finished: boolean;
  /** Why some could not be made. Their last good files stay. */
  problems: InputError[];
}

/** Brings a map's batch images up to date. Throws `VersionConflict` if the map has changed in the meantime. */
export async function makeOutputs(map: LoadedMap, options: OutputOptions = {}): Promise<OutputReport> {
  const report: OutputReport = { made: [], removed: [], kept: 0, finished: true, problems: [] };
  const versions = await storedVersions(map);
  if (versions.size === 0 && !map.file.outputs?.length) return report;
  const sheets = await planSheets(map, report, options.signal);
  const isWholePlan = report.problems.length === 0;
  const ledger = await trustedReceipts(map, sheets, versions, isWholePlan);
  await pressSheets(map, sheets, ledger, report, options);

  if (isWholePlan && report.finished) {
    const wanted = new Set(sheets.flatMap(pathsOf));
    const stale = [...versions.keys()].filter((path) => !wanted.has(path));
    report.removed = stale.map((path) => outputsPrefix(map.name) + path);
    if (stale.length > 0) await requireCurrent(map);
    await map.derived.delete(sheets.length > 0 ? report.removed : [...report.removed, ledgerKey(map.name)]);
  }
  // A job for a newer revision may have finished first, and had its images replaced by this one's.
  await requireCurrent(map);
  return report;
}

async function storedVersions({ derived, name }: LoadedMap): Promise<Map<string, string>> {
  const prefix = outputsPrefix(name);
  const versions = new Map<string, string>();
  for await (const { key, version } of derived.list(prefix)) versions.set(key.slice(prefix.length), version);
  return versions;
}

async function planSheets(map: LoadedMap, report: OutputReport, signal?: AbortSignal): Promise<Sheet[]> {
  const sheets: Sheet[] = [];
  for (const entry of map.file.outputs ?? []) {
    try {
      for (const sheet of await sheetsOf(map, entry, signal)) sheets.push(sheet);
    } catch (error) {
      noteProblem(report, map, entry.path, error);
    }
  }
  // Paths that the author wrote out have the first claim.
  sheets.sort((a, b) => Number(a.entry.each !== undefined) - Number(b.entry.each !== undefined));
  const register = new PathRegister();
  return sheets.map((sheet) => ({ ...sheet, path: register.claim(sheet.path) }));
}

/** The receipts for files that are still wanted, all there, and as they were written. */
async function trustedReceipts(
  map: LoadedMap,
  sheets: readonly Sheet[],
  versions: ReadonlyMap<string, string>,
  isWholePlan: boolean,
): Promise<Ledger> {
  const wanted = new Map(sheets.map((sheet) => [sheet.path, pathsOf(sheet)]));
  const receipts = [...(await readLedger(map.derived, map.name))].filter(([path, receipt]) => {
    const isComplete = wanted.get(path)?.every((each) => versions.has(each)) ?? !isWholePlan;
    return isComplete && receipt?.version === versions.get(path);
  });
  return new Map(receipts);
}

async function pressSheets(
  map: LoadedMap,
  sheets: readonly Sheet[],
  ledger: Ledger,
  report: OutputReport,
  { signal, refreshedAt, shouldStop, onProgress }: OutputOptions,
): Promise<void> {
  const checkedFor = hashJson([map.revision, map.file.outputs, map.manifestVersion, refreshedAt]);
  let savedAt = performance.now();
  let hasAdvanced = false;
  for (const [index, sheet] of sheets.entries()) {
    onProgress?.(index, sheets.length);
    const held = ledger.get(sheet.path);
    if (held?.checkedFor === checkedFor) {
      report.kept++;
      continue;
    }
    report.finished = !(hasAdvanced && shouldStop?.());
    if (!report.finished) break;
    try {
      const receipt = await pressSheet(map, sheet, held, signal);
      if (receipt === held) report.kept++;
      else report.made.push(outputsPrefix(map.name) + sheet.path);
      ledger.set(sheet.path, { ...receipt, checkedFor });
      hasAdvanced = true;
    } catch (error) {
      noteProblem(report, map, sheet.path, error);
    }
    if (performance.now() - savedAt > SAVE_EVERY_MS) {
      await Promise.all([writeLedger(map.derived, map.name, ledger), requireCurrent(map)]);
      savedAt = performance.now();
    }
  }
  if (hasAdvanced) await writeLedger(map.derived, map.name, ledger);
  if (report.finished) onProgress?.(sheets.length, sheets.length);
}

function noteProblem({ problems }: OutputReport, map: LoadedMap, path: string, error: unknown): void {
  if (!(error instanceof InputError)) throw error;
  const where = { file: `${map.name}.map.json`, fault: error.fault, cause: error };
  if (problems.length < MAX_PROBLEMS) problems.push(new InputError(`the output "${path}": ${error.message}`, where));
}

async function requireCurrent(map: LoadedMap): Promise<void> {
  if (!(await isCurrent(map))) throw new VersionConflict(`${map.name}.map.json`);
}
