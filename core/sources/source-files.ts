// Finds the files that make up a source, such as a Shapefile's parts, and derives one version from all of them.
import { InputError } from "../base/errors.ts";
import { hashJson } from "../base/hash-json.ts";
import type { ObjectEntry, Storage } from "../storage/storage.ts";
import { sourceKeys } from "./reference.ts";

/** Raise this when a reader returns different features for the same file, so that older copies are made again. */
const READERS_VERSION = 1;

export interface SourceFiles {
  /** The files that exist, with the main file first. */
  readonly entries: readonly ObjectEntry[];
  /** Changes when any of the files changes, or the options that they are read with. */
  readonly version: string;
}

export async function statSourceFiles(storage: Storage, reference: string, options: unknown): Promise<SourceFiles> {
  const keys = sourceKeys(reference);
  const found = await Promise.all(keys.map((key) => storage.stat(key)));
  if (!found[0]) throw new InputError("the file was not found", { file: keys[0], fault: "missing" });
  const versions = found.map((entry) => entry?.version);
  return {
    entries: found.filter((entry) => entry !== undefined),
    version: hashSource([READERS_VERSION, reference, versions, options ?? {}]),
  };
}

/** Hashes what a source is read from, for its version or for the key of its indexed copy. */
export function hashSource(value: unknown): string {
  return hashJson(value, 24);
}
