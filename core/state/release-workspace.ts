// A view of the workspace in which the map file, styles, symbols and fonts are the copies that a release kept, and the
// sources are the current ones. It lets a map be drawn from its last good files after a broken upload.
import { FONT_FOLDER } from "../render/text/fonts.ts";
import type { ListOptions, ObjectEntry, ObjectInfo, ReadOptions, Storage, StoredObject } from "../storage/storage.ts";
import type { Release } from "./release.ts";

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
    const entries = copied.filter((entry) => entry !== undefined).sort((a, b) => (a.key < b.key ? -1 : 1));
    // Every font bears on a map with labels, so a font that was uploaded after the release must stay hidden.
    if (!prefix.startsWith(FONT_FOLDER)) {
      for await (const entry of workspace.list(prefix, options)) {
        while (entries.length > 0 && entries[0].key < entry.key) yield* entries.splice(0, 1);
        if (!isCopied(entry.key)) yield entry;
      }
    }
    yield* entries;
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
