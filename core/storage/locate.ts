import { dirname, resolve, sep } from "node:path";
import { openStorage } from "./open.ts";
import type { Storage } from "./storage.ts";

/**
 * Splits a path or an `s3://` URL into a storage and a key. The storage is `workspace` if that holds the file, and
 * otherwise the file's own folder.
 */
export function locateFile(location: string, workspace?: Storage): { storage: Storage; key: string } {
  const isUrl = /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
  const [path, separator] = isUrl ? [location, "/"] : [resolve(location), sep];
  if (workspace && path.startsWith(workspace.location + separator)) {
    return { storage: workspace, key: path.slice(workspace.location.length + 1).replaceAll(separator, "/") };
  }
  const key = path.slice(path.lastIndexOf(separator) + 1);
  return { storage: openStorage(isUrl ? path.slice(0, -key.length - 1) : dirname(path)), key };
}
