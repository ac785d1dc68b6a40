import { ABSENT } from "../../map/versions.ts";
import type { ObjectEntry, Storage } from "../../storage/storage.ts";

/**
 * Wraps a storage, and records in `versions` the first version seen of each file. A load that fails returns no
 * dependencies, so this is how a publish learns which files it looked at.
 */
export function recordingStorage(storage: Storage, versions: Map<string, string>): Storage {
  function record<Found extends ObjectEntry | undefined>(key: string, found: Found): Found {
    if (!versions.has(key)) versions.set(key, found?.version ?? ABSENT);
    return found;
  }
  return {
    location: storage.location,
    remote: storage.remote,
    read: async (key, options) => record(key, await storage.read(key, options)),
    stat: async (key) => record(key, await storage.stat(key)),
    list: (prefix, options) => storage.list(prefix, options),
    write: (key, body, options) => storage.write(key, body, options),
    delete: (keys) => storage.delete(keys),
  };
}
