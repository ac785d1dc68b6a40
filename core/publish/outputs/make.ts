// Brings a map's output images up to date: plans the images, draws those whose content hash differs from the one in the
// ledger, and deletes the files that are no longer wanted.
import { InputError } from "../../base/errors.ts";
import { hashJson } from "../../base/hash-json.ts";
import { isCurrent } from "../../map/freshness.ts";
import type { LoadedMap } from "../../map/load.ts";
import { ledgerKey, outputsPrefix } from "../../state/keys.ts";
import { readLedger, writeLedger, type Ledger } from "../../state/output-ledger.ts";
import { VersionConflict } from "../../storage/storage.ts";
import { UniquePaths } from "./paths.ts";
import { planImages, type PlannedImage } from "./plan.ts";
import { pathsOf, renderAndStoreImage } from "./render-and-store.ts";

/** The ledger is saved this often, which bounds the work that is lost if the job is killed. */
const SAVE_EVERY_MS = 10_000;
/** A fault that many features share is not reported for each of them. */
const MAX_PROBLEMS = 20;

export interface OutputOptions {
  readonly signal?: AbortSignal | undefined;
  /** As in `MapRecord`. When it changes, every image's content is hashed again, which finds changes in live tables. */
  readonly fullRefreshAt?: number | undefined;
  /** Called between images. */
  readonly shouldStop?: (() => boolean) | undefined;
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
}

export interface OutputReport {
  /** The keys of the images in the derived storage. */
  made: string[];
  removed: string[];
  kept: number;
  /** If false, calling `makeOutputs` again continues from where this call stopped. */
  finished: boolean;
  /** Why some images could not be made. Their last good files stay. */
  problems: InputError[];
}

/** Throws `VersionConflict` if the map's files have changed in the meantime. */
export async function makeOutputs(map: LoadedMap, options: OutputOptions = {}): Promise<OutputReport> {
  const report: OutputReport = { made: [], removed: [], kept: 0, finished: true, problems: [] };
  const versions = await listStoredVersions(map);
  if (versions.size === 0 && !map.file.outputs?.length) return report;
  const images = await planAllImages(map, report, options.signal);
  const isWholePlan = report.problems.length === 0;
  const ledger = await readValidEntries(map, images, versions, isWholePlan);
  await updateImages(map, images, ledger, report, options);

  if (isWholePlan && report.finished) {
    const wanted = new Set(images.flatMap(pathsOf));
    const stale = [...versions.keys()].filter((path) => !wanted.has(path));
    report.removed = stale.map((path) => outputsPrefix(map.name) + path);
    if (stale.length > 0) await requireCurrent(map);
    await map.derived.delete(images.length > 0 ? report.removed : [...report.removed, ledgerKey(map.name)]);
  }
  // A job for a newer revision may have finished first, and this job may then have overwritten its images.
  await requireCurrent(map);
  return report;
}

async function listStoredVersions({ derived, name }: LoadedMap): Promise<Map<string, string>> {
  const prefix = outputsPrefix(name);
  const versions = new Map<string, string>();
  for await (const { key, version } of derived.list(prefix)) versions.set(key.slice(prefix.length), version);
  return versions;
}

async function planAllImages(map: LoadedMap, report: OutputReport, signal?: AbortSignal): Promise<PlannedImage[]> {
  const images: PlannedImage[] = [];
  for (const entry of map.file.outputs ?? []) {
    try {
      for (const image of await planImages(map, entry, signal)) images.push(image);
    } catch (error) {
      addProblem(report, map, entry.path, error);
    }
  }
  // A fixed path takes precedence over one that is filled in from a feature.
  images.sort((a, b) => Number(a.entry.each !== undefined) - Number(b.entry.each !== undefined));
  const paths = new UniquePaths();
  return images.map((image) => ({ ...image, path: paths.claim(image.path) }));
}

/** Returns the ledger's entries for the images that are still wanted, complete, and not overwritten since. */
async function readValidEntries(
  map: LoadedMap,
  images: readonly PlannedImage[],
  versions: ReadonlyMap<string, string>,
  isWholePlan: boolean,
): Promise<Ledger> {
  const wanted = new Map(images.map((image) => [image.path, pathsOf(image)]));
  const entries = [...(await readLedger(map.derived, map.name))].filter(([path, entry]) => {
    const isComplete = wanted.get(path)?.every((each) => versions.has(each)) ?? !isWholePlan;
    return isComplete && entry?.version === versions.get(path);
  });
  return new Map(entries);
}

async function updateImages(
  map: LoadedMap,
  images: readonly PlannedImage[],
  ledger: Ledger,
  report: OutputReport,
  { signal, fullRefreshAt, shouldStop, onProgress }: OutputOptions,
): Promise<void> {
  const checkedFor = hashJson([map.revision, map.file.outputs, map.manifestVersion, fullRefreshAt]);
  let savedAt = performance.now();
  let hasProgressed = false;
  for (const [index, image] of images.entries()) {
    onProgress?.(index, images.length);
    const previous = ledger.get(image.path);
    if (previous?.checkedFor === checkedFor) {
      report.kept++;
      continue;
    }
    report.finished = !(hasProgressed && shouldStop?.());
    if (!report.finished) break;
    try {
      const entry = await renderAndStoreImage(map, image, previous, signal);
      if (entry === previous) report.kept++;
      else report.made.push(outputsPrefix(map.name) + image.path);
      ledger.set(image.path, { ...entry, checkedFor });
      hasProgressed = true;
    } catch (error) {
      addProblem(report, map, image.path, error);
    }
    if (performance.now() - savedAt > SAVE_EVERY_MS) {
      await Promise.all([writeLedger(map.derived, map.name, ledger), requireCurrent(map)]);
      savedAt = performance.now();
    }
  }
  if (hasProgressed) await writeLedger(map.derived, map.name, ledger);
  if (report.finished) onProgress?.(images.length, images.length);
}

function addProblem({ problems }: OutputReport, map: LoadedMap, path: string, error: unknown): void {
  if (!(error instanceof InputError)) throw error;
  const where = { file: `${map.name}.map.json`, fault: error.fault, cause: error };
  if (problems.length < MAX_PROBLEMS) problems.push(new InputError(`the output "${path}": ${error.message}`, where));
}

async function requireCurrent(map: LoadedMap): Promise<void> {
  if (!(await isCurrent(map))) throw new VersionConflict(`${map.name}.map.json`);
}
