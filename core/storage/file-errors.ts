import { InputError } from "../base/errors.ts";

const NOT_FOUND_CODES = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG"]);
const DENIED = "permission denied";
const REASONS: Readonly<Record<string, string>> = {
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: "is on a read-only file system",
  ELOOP: "is a loop of symbolic links",
  EISDIR: "is a folder",
  EEXIST: "has a file where a folder should be",
  ENOTDIR: "has a file where a folder should be",
  ENAMETOOLONG: "has too long a name",
};

export function errorCodeOf(error: unknown): string {
  return String((error as NodeJS.ErrnoException | undefined)?.code);
}

export function isNotFound(error: unknown): boolean {
  return NOT_FOUND_CODES.has(errorCodeOf(error));
}

/**
 * Rewords a file system error that a user can fix as an `InputError` about `key`, because Node's own messages reveal
 * the absolute path. Any other error is returned unchanged.
 */
export function explained(error: unknown, key: string): unknown {
  const reason = REASONS[errorCodeOf(error)];
  return reason === undefined ? error : new InputError(reason, { file: key, cause: error });
}
