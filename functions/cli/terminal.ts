// Writes text to standard output and standard error safely, and words the counts and file positions in it.

import { once } from "node:events";
import type { Warning } from "../../core/api/base.ts";

/** Matches control characters other than a line feed, line separators, and bidirectional overrides. */
const UNSAFE = /[^\P{Cc}\n]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Escapes the characters that a terminal would act on. The escapes are JSON's, so JSON keeps its meaning. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/**
 * Writes to standard output, with backpressure. A reader that closes the pipe early, such as `head`, is not an error.
 */
export async function print(texts: AsyncIterable<string> | Iterable<string>): Promise<void> {
  const { stdout } = process;
  let failure: NodeJS.ErrnoException | undefined;
  stdout.on("error", (error) => (failure = error));
  for await (const text of texts) {
    if (!stdout.write(text)) await once(stdout, "drain").catch(() => undefined);
    if (failure?.code === "EPIPE") return;
    if (failure) throw failure;
  }
}

export function warn(warnings: readonly Warning[] = []): void {
  for (const warning of warnings) console.error(printable(`warning: ${formatPlace(warning)}: ${warning.message}`));
}

/** Returns `file:line`, which editors turn into a link. A part that is not known is left out. */
export function formatPlace({ file, line }: { file?: string | undefined; line?: number | undefined }): string {
  return [file, line].filter((part) => part !== undefined).join(":");
}

/** Returns a count with its noun, such as "1 tile" or "2,048 tiles". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function noMapMessage(workspace: string): string {
  return `found no map in ${workspace}: give a folder or bucket with a .map.json or .fgb file at its root`;
}
