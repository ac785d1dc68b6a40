// Opens the `Storage` for a folder or an `s3://` URL, or for a subfolder of another storage.

import { InputError } from "../base/errors.ts";
import { FolderStorage } from "./folder.ts";
import { checkKey } from "./keys.ts";
import { BucketStorage } from "./s3.ts";
import { VersionConflict, type ObjectEntry, type Storage } from "./storage.ts";

/** Opens a folder or `s3://bucket/prefix`. There is no I/O until the first request, and a folder need not exist yet. */
export function openStorage(location: string): Storage {
  const bucket = /^s3:\/\/([^/]+)\/*(.*)$/i.exec(location);
  if (bucket) return within(new BucketStorage(bucket[1]), bucket[2]);
  if (/^[a-z][a-z0-9+.-]+:\/\//i.test(location)) {
    throw new InputError(`"${location}" is neither a folder nor an s3://bucket/prefix URL`);
  }
  return new FolderStorage(location);
}

/** Returns the part of a storage under a folder, which may be given with or without its final slash. */
export function within(storage: Storage, prefix: string): Storage {
  const folder = prefix.replace(/\/$/, "");
  if (folder === "") return storage;
  const start = `${checkKey(folder)}/`;
  const rekeyed = <T extends ObjectEntry>(entry: T): T => ({ ...entry, key: entry.key.slice(start.length) });
  const rekeyedIfFound = <T extends ObjectEntry>(entry: T | undefined): T | undefined => entry && rekeyed(entry);
  const rethrow = (error: unknown): never => {
    throw error instanceof VersionConflict ? new VersionConflict(error.key.slice(start.length)) : error;
  };
  return {
    location: `${storage.location}/${folder}`,
    remote: storage.remote,
    read: (key, options) => storage.read(start + key, options).then(rekeyedIfFound, rethrow),
    stat: (key) => storage.stat(start + key).then(rekeyedIfFound),
    write: (key, body, options) => storage.write(start + key, body, options).catch(rethrow),
    delete: (keys) => storage.delete(keys.map((key) => start + key)),
    watch: (keys, folders) =>
      storage.watch?.(
        keys.map((key) => start + key),
        folders.map((each) => start + each),
      ),
    async *list(listed, options) {
      const after = options?.after ? start + options.after : undefined;
      for await (const entry of storage.list(start + listed, { ...options, after })) yield rekeyed(entry);
    },
  };
}
