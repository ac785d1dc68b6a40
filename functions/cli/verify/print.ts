// Prints the results of `tilepress verify`, as text or as JSON.

import { print, printable } from "../terminal.ts";
import { CHECK_NAMES, runChecks, type CheckResult, type VerifyOptions } from "./run.ts";

export interface VerifyFlags extends VerifyOptions {
  readonly json?: boolean;
}

const LABELS: Readonly<Record<CheckResult["result"], string>> = { passed: "ok", failed: "FAIL", skipped: "skip" };
const LABEL_WIDTH = 6;
const NAME_WIDTH = Math.max(...CHECK_NAMES.map((name) => name.length)) + 2;

/** Prints each result as it comes. The exit code is 1 if any check failed. */
export async function printVerification(url: string, flags: VerifyFlags): Promise<void> {
  const checks: CheckResult[] = [];
  const count = (wanted: CheckResult["result"]): number => checks.filter(({ result }) => result === wanted).length;
  async function* texts(): AsyncGenerator<string> {
    // A reader that stops early, such as `head`, must not make the run look like a success.
    process.exitCode = 1;
    for await (const check of runChecks(url, flags)) {
      checks.push(check);
      if (!flags.json) yield describe(check);
    }
    const ok = count("failed") === 0;
    if (ok) process.exitCode = 0;
    if (flags.json) yield `${printable(JSON.stringify({ ok, checks }, undefined, 2))}\n`;
    else yield `\n${count("passed")} passed, ${count("failed")} failed, ${count("skipped")} skipped\n`;
  }
  await print(texts());
}

function describe({ name, result, message, parts }: CheckResult): string {
  const lines = [
    LABELS[result].padEnd(LABEL_WIDTH) + name.padEnd(NAME_WIDTH) + message.replaceAll("\n", " "),
    ...parts.map(({ advice }, index) => `${" ".repeat(LABEL_WIDTH)}${index === 0 ? "Look at" : "Then at"} ${advice}.`),
  ];
  return printable(`${lines.join("\n")}\n`);
}
