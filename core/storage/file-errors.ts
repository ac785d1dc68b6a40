import { InputError } from "../base/errors.ts";

const ABSENCES = new Set(["ENOENT", "ENOTDIR", "ENAMETOOLONG"]);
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

export function codeOf(error: unknown): string {
  return String((error as NodeJS.ErrnoException | undefined)?.code);
}

export function isNotFound(error: unknown): boolean {
  return ABSENCES.has(codeOf(error));
}

/** Node's messages hold the path on the machine, so a fault that a user can mend is worded again with the key. */
export function explained(error: unknown, key: string): unknown {
  const reason = REASONS[codeOf(error)];
  return reason === undefined ? error : new InputError(reason, { file: key, cause: error });
}
