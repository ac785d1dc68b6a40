import { once } from "node:events";
import type { Warning } from "../../core/base/errors.ts";

/** Control characters, and those that turn the direction of what follows them. */
const UNSAFE = /[^\P{Cc}\n]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text that a terminal can only show, whatever it holds. The escapes are JSON's, so JSON stays what it was. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Writes to standard output as fast as it is read. A reader that has had enough, such as `head`, is no error. */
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

/** `file:line` is the form that editors link. A part that is not known is left out. */
export function formatPlace({ file, line }: { file?: string | undefined; line?: number | undefined }): string {
  return [file, line].filter((part) => part !== undefined).join(":");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function noMapMessage(workspace: string): string {
  return `found no map in ${workspace}: give a folder or bucket with a .map.json or .fgb file at its root`;
}
