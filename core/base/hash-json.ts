import { createHash } from "node:crypto";

/** Returns hexadecimal digits. The order of an object's keys affects the result, and results are stored. */
export function hashJson(value: unknown, digits: number = 16): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, digits);
}
