import { InputError } from "../base/errors.ts";
import { listGraphics } from "../render/symbols/graphics/list.ts";
import { listFonts } from "../render/text/fonts.ts";
import type { ObjectEntry, Storage } from "../storage/storage.ts";
import { ABSENT } from "./versions.ts";

/** Reads a workspace's files for one map, and notes the version of each. */
export class DependencyTracker {
  readonly versions: Map<string, string> = new Map();
  /** How the keys begin of the graphics that the data chooses among. */
  readonly graphicPrefixes: Set<string> = new Set();
  readonly storage: Storage;

  constructor(storage: Storage) {
    this.storage = storage;
  }

  async readIfPresent(key: string): Promise<Uint8Array | undefined> {
    const stored = await this.storage.read(key);
    this.versions.set(key, stored?.version ?? ABSENT);
    return stored?.bytes;
  }

  async read(key: string): Promise<Uint8Array> {
    const bytes = await this.readIfPresent(key);
    if (!bytes) throw new InputError("the file was not found", { file: key, fault: "missing" });
    return bytes;
  }

  /** For files that others read. */
  async track(keys: readonly string[]): Promise<void> {
    await Promise.all(
      keys.map(async (key) => this.versions.set(key, (await this.storage.stat(key))?.version ?? ABSENT)),
    );
  }

  async trackGraphics(prefix: string): Promise<void> {
    this.graphicPrefixes.add(prefix);
    this.trackListed(await listGraphics(this.storage, prefix));
  }

  trackListed(entries: readonly ObjectEntry[]): void {
    for (const { key, version } of entries) this.versions.set(key, version);
  }
}

/** Whether all the files are still the versions noted, and no font or graphic has been added where that matters. */
export async function areCurrent(
  storage: Storage,
  versions: ReadonlyMap<string, string>,
  usesFonts: boolean,
  graphicPrefixes: readonly string[] = [],
): Promise<boolean> {
  // One listing answers for a whole folder of icons.
  const graphics = (await Promise.all(graphicPrefixes.map((prefix) => listGraphics(storage, prefix)))).flat();
  if (graphics.some(({ key, version }) => versions.get(key) !== version)) return false;
  const listed = new Set(graphics.map(({ key }) => key));
  const checks = [...versions].map(
    async ([key, version]) => listed.has(key) || ((await storage.stat(key))?.version ?? ABSENT) === version,
  );
  if (usesFonts) checks.push(hasNoNewFont(storage, versions));
  return (await Promise.all(checks)).every(Boolean);
}

async function hasNoNewFont(storage: Storage, versions: ReadonlyMap<string, string>): Promise<boolean> {
  return (await listFonts(storage)).every(({ key }) => versions.has(key));
}
