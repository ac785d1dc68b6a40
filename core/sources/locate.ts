import { fileURLToPath } from "node:url";
import { locateFile } from "../storage/locate.ts";
import { openStorage } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";
import { parseReference, urlInPlaceOfConnection } from "./reference.ts";

export interface SourceLocation {
  readonly storage: Storage;
  /** As a layer of a map file in that storage would name it. */
  readonly reference: string;
}

/** Where a source lies that a user named outside any workspace. `resolve` may put another path for a file's. */
export function locateSource(given: string | URL, resolve: (path: string) => string = String): SourceLocation {
  const location = given instanceof URL && given.protocol === "file:" ? fileURLToPath(given) : String(given);
  const parsed = parseReference(location);
  if (parsed.kind === "db" && /^[^/]*:\/\//.test(parsed.rest)) throw urlInPlaceOfConnection();
  if (!("key" in parsed)) return { storage: openStorage("."), reference: location };
  const { storage, key } = locateFile(resolve(parsed.key));
  return { storage, reference: parsed.member === undefined ? key : `${key}#${parsed.member}` };
}
