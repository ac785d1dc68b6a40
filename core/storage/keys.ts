// Turns paths into storage keys, and refuses any key that could reach outside its storage.

import { InputError } from "../base/errors.ts";

/** This is S3's limit, in bytes of UTF-8. */
const MAX_KEY_BYTES = 1024;
/** Matches an empty or dot segment, a backslash, or half of a surrogate pair, which UTF-8 cannot encode. */
const UNSAFE = /(^|\/)\.{0,2}(\/|$)|\\|\p{Surrogate}/u;
const ABSOLUTE = /^(\/|[a-z][a-z0-9+.-]*:\/|file:)/i;

/**
 * Returns the key for a path that a user wrote relative to `baseFolder`, which is "" for the root. A backslash counts
 * as a slash, because files written on Windows use it.
 */
export function resolveKey(baseFolder: string, path: string): string {
  const relative = path.replaceAll("\\", "/");
  if (ABSOLUTE.test(relative)) throw new InputError(`"${path}" is outside the workspace: give a relative path`);
  const segments: string[] = [];
  for (const segment of `${baseFolder}/${relative}`.split("/")) {
    if (segment === "" || segment === ".") continue;
    if (segment !== "..") segments.push(segment);
    else if (segments.pop() === undefined) throw new InputError(`"${path}" is outside the workspace`);
  }
  return checkKey(segments.join("/"));
}

/** Returns the key, or throws if it could name anything but a file below the root. */
export function checkKey(key: string): string {
  if (Buffer.byteLength(key) > MAX_KEY_BYTES) {
    throw new InputError(`a path is longer than ${MAX_KEY_BYTES} bytes`, { fault: "limit" });
  }
  if (!isSafeKey(key)) throw new InputError(`${JSON.stringify(key)} is not the path of a file in the workspace`);
  return key;
}

export function isSafeKey(key: string): boolean {
  return !UNSAFE.test(key) && !key.includes("\0");
}

/** A prefix may be empty, and may end in a slash or in the middle of a name. */
export function checkPrefix(prefix: string): string {
  checkKey(`${prefix}*`);
  return prefix;
}
