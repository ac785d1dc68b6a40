// `tilepress seed`: the flags for drawing tiles ahead of requests. jobs/seed.ts does the work.

import { InvalidArgumentError, Option, type Command } from "commander";
import { IMAGE_FORMATS } from "../../../core/api/base.ts";
import { parseBbox, parseCount } from "../arguments.ts";
import { withJobFlags } from "../jobs/flags.ts";
import type { SeedFlags } from "../jobs/seed.ts";

export function register(program: Command): void {
  const command = program
    .command("seed")
    .description("draw a map's tiles ahead of requests, or into a PMTiles archive")
    .argument("<map>", "a map file or a FlatGeobuf file at the root of a workspace, by path or s3:// URL")
    .option("--minzoom <zoom>", "the lowest zoom (default: that of the map file's seed, or 0)", parseCount)
    .option("--maxzoom <zoom>", "the highest zoom (default: that of the map file's seed)", parseCount)
    .option(
      "--bbox <west,south,east,north>",
      "the area, in degrees (default: that of the map file's seed, or all the data)",
      parseBbox,
    )
    .addOption(new Option("--format <format>", "the tiles' image format").choices(IMAGE_FORMATS).default("png"))
    .option("--scale <number>", "2 for @2x tiles", parseCount, 1)
    .addOption(new Option("--grid <id>", "one of the map's grids (default: WebMercatorQuad)").conflicts("output"))
    .option("-o, --output <file>", "also write the tiles to a .pmtiles archive", parseOutput);
  withJobFlags(command).action(async (location: string, flags: SeedFlags) => {
    const { seedMap } = await import("../jobs/seed.ts");
    await seedMap(location, flags);
  });
}

function parseOutput(path: string): string {
  if (!/\.pmtiles$/i.test(path)) throw new InvalidArgumentError("End it in .pmtiles.");
  return path;
}
