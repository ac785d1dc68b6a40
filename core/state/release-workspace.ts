import type { ListOptions, ObjectEntry, ObjectInfo, ReadOptions, Storage, StoredObject } from "../storage/storage.ts";
import type { Release } from "./release.ts";

/** Every file in it bears on a map with labels, so one that came after the release is left out. */
export const FONTS_PREFIX: string = "fonts/";

/** The workspace with today's sources, but the map file, styles, symbols and fonts of a published release. */
export function releaseWorkspace(workspace: Storage, derived: Storage, { copies, dependencies }: Release): Storage {
  const isCopied = (key: string): boolean => Object.hasOwn(copies, key);

  async function readCopy(key: string, options?: ReadOptions): Promise<StoredObject | undefined> {
    const copy = copies[key] && (await derived.read(copies[key], { range: options?.range, signal: options?.signal }));
    return copy ? { ...copy, key, version: dependencies[key] } : undefined;
  }

  async function statCopy(key: string): Promise<ObjectInfo | undefined> {
    const copy = copies[key] && (await derived.stat(copies[key]));
    return copy ? { ...copy, key, version: dependencies[key] } : undefined;
  }

  async function* list(prefix: string, options: ListOptions = {}): AsyncIterable<ObjectEntry> {
    const isListed = (key: string): boolean =>
      key.startsWith(prefix) && key > (options.after ?? "") && !(options.shallow && key.includes("/", prefix.length));
    const copied = await Promise.all(Object.keys(copies).filter(isListed).map(statCopy));
    const entries: ObjectEntry[] = copied.filter((entry) => entry !== undefined);
    if (!prefix.startsWith(FONTS_PREFIX)) {
      for await (const entry of workspace.list(prefix, options)) if (!isCopied(entry.key)) entries.push(entry);
    }
    yield* entries.sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  return {
    location: workspace.location,
    remote: workspace.remote,
    read: (key, options) => (isCopied(key) ? readCopy(key, options) : workspace.read(key, options)),
    stat: (key) => (isCopied(key) ? statCopy(key) : workspace.stat(key)),
    list,
    write: (key, body, options) => workspace.write(key, body, options),
    delete: (keys) => workspace.delete(keys),
  };
}
