import { fileURLToPath } from "node:url";
import { locateFile } from "../storage/locate.ts";
import { openStorage } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";
import { parseReference, urlInPlaceOfConnection } from "./reference.ts";

export interface SourceLocation {
  readonly storage: Storage;
  /** The source's name, as a layer of a map file in that storage would write it. */
  readonly reference: string;
}

/** Finds the storage of a source that a user named outside any workspace. `resolve` may replace a file's path. */
export function locateSource(given: string | URL, resolve: (path: string) => string = String): SourceLocation {
  const location = given instanceof URL && given.protocol === "file:" ? fileURLToPath(given) : String(given);
  const parsed = parseReference(location);
  if (parsed.kind === "db" && /^[^/]*:\/\//.test(parsed.rest)) throw urlInPlaceOfConnection();
  if (!("key" in parsed)) return { storage: openStorage("."), reference: location };
  const { storage, key } = locateFile(resolve(parsed.key));
  return { storage, reference: parsed.member === undefined ? key : `${key}#${parsed.member}` };
}
