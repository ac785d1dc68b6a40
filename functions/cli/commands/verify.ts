// `tilepress verify`: the flags for testing a running service. verify/run.ts lists the checks.

import { InvalidArgumentError, type Command } from "commander";
import { parsePublicUrl } from "../../http/public-url.ts";
import { between, parsePositive } from "../arguments.ts";
import type { VerifyFlags } from "../verify/print.ts";

/** This is longer than CloudFront waits for the tile function, so that a slow request shows CloudFront's own error. */
const TIMEOUT_SECONDS = 40;
const MAX_TIMEOUT_SECONDS = 3600;

export function register(program: Command): void {
  program
    .command("verify")
    .description("test a running service from end to end, and say where to look for each failure")
    .argument("<url>", "its address, such as https://maps.example.org", parseUrl)
    .option("--map <name>", "test only this map (default: the first whose state is ok, and the status of all)")
    .option(
      "--timeout <seconds>",
      "the time limit for one request",
      between(0, MAX_TIMEOUT_SECONDS, parsePositive),
      TIMEOUT_SECONDS,
    )
    .option("--json", "print the results as JSON")
    .action(async (url: string, flags: VerifyFlags) => {
      await (await import("../verify/print.ts")).printVerification(url, flags);
    });
}

function parseUrl(text: string): string {
  try {
    return parsePublicUrl(text);
  } catch {
    throw new InvalidArgumentError("Give an http:// or https:// URL with no query or login.");
  }
}
