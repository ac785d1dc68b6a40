import type { Command } from "commander";
import { parseThreads } from "../arguments.ts";

/** The flags that `publish` and `seed` share. */
export interface JobFlags {
  readonly tiles?: string;
  readonly distribution?: string;
  readonly threads?: number;
  readonly json?: boolean;
}

export function withJobFlags(command: Command): Command {
  const tiles = "the folder or s3:// URL for tiles and overviews (default: .tilepress in the workspace)";
  return command
    .option("--tiles <location>", tiles)
    .option("--distribution <id>", "a CloudFront distribution to invalidate")
    .option("--threads <count>", "how many jobs run at once (default: one for each core, up to 8)", parseThreads)
    .option("--json", "report as JSON");
}
