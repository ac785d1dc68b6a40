import { createHash } from "node:crypto";

/** Raise it with any change that alters a pixel, so that no tile of an older release is kept beside a new one. */
export const RENDERER_VERSION: number = 1;

/** The version of a file that was looked for and not found. It matters, since the map changes when it comes. */
export const ABSENT: string = "";

export function hashJson(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}
