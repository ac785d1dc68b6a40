import type { Command } from "commander";
import { collect } from "../arguments.ts";
import { withJobFlags } from "../jobs/flags.ts";
import type { PublishFlags } from "../jobs/publish.ts";

export function register(program: Command): void {
  const command = program
    .command("publish")
    .description("check each map, build its overviews, redraw what changed, seed it and make its outputs")
    .argument("[workspace]", "a folder or an s3://bucket/prefix", ".")
    .option("--map <name>", "only this map; may be repeated", collect)
    .option("--refresh", "redraw every cached tile, and take snapshots again");
  withJobFlags(command).action(async (workspace: string, flags: PublishFlags) => {
    const { publishWorkspace } = await import("../jobs/publish.ts");
    await publishWorkspace(workspace, flags);
  });
}
