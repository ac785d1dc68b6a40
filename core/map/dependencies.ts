// Tracks the workspace files that a map is loaded from, so that a later change to any of them can be detected.
import { InputError } from "../base/errors.ts";
import { listGraphics } from "../render/symbols/graphics/list.ts";
import type { ObjectEntry, Storage, StoredObject } from "../storage/storage.ts";
import { ABSENT } from "./versions.ts";

/** Reads a workspace's files for one map, and records the version of each. */
export class DependencyTracker {
  readonly versions: Map<string, string> = new Map();
  /** The key prefixes of graphics whose names come from the data, such as `icons/` for `icons/${kind}.svg`. */
  readonly graphicPrefixes: Set<string> = new Set();
  readonly storage: Storage;

  constructor(storage: Storage) {
    this.storage = storage;
  }

  async readObject(key: string): Promise<StoredObject | undefined> {
    const stored = await this.storage.read(key);
    this.versions.set(key, stored?.version ?? ABSENT);
    return stored;
  }

  async readIfPresent(key: string): Promise<Uint8Array | undefined> {
    return (await this.readObject(key))?.bytes;
  }

  async read(key: string): Promise<Uint8Array> {
    const bytes = await this.readIfPresent(key);
    if (!bytes) throw new InputError("the file was not found", { file: key, fault: "missing" });
    return bytes;
  }

  /** Records the versions of files that other code reads. */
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
