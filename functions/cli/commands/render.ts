// `tilepress render`: draws a map or a data file to one image or tile.

import { InvalidArgumentError, Option, type Command } from "commander";
import { formatOfPath, listExtensions, locateFile, OUTPUT_FORMATS } from "../../../core/api/base.ts";
import type { OpenMap, RenderOptions, TileOptions } from "../../../core/api/maps.ts";
import type { Envelope } from "../../../core/api/spatial.ts";
import { parseBbox, parsePositive } from "../arguments.ts";
import { sourceOptionsOf, withSourceFlags, type SourceFlags } from "../data/flags.ts";

interface Flags extends SourceFlags {
  readonly output: string;
  readonly style?: string;
  readonly bbox?: Envelope;
  readonly crs?: string;
  readonly size?: Pick<RenderOptions, "width" | "height">;
  readonly dpi?: number;
  readonly tile?: TileOptions;
  readonly grid?: string;
}

export function register(program: Command): void {
  const command = program
    .command("render")
    .description("draw a map, or one data file, to an image")
    .argument("<map>", "a map file or a data file, by path or s3:// URL")
    .requiredOption("-o, --output <file>", `the image: ${listExtensions(OUTPUT_FORMATS)}`, parseOutput)
    .option("--style <file>", "an SLD to use in place of the map's own")
    .option("--bbox <west,south,east,north>", "what to show, in the image's CRS (default: all the data)", parseBbox)
    .option("--crs <crs>", "the image's CRS (default: the first layer's)")
    .option("--size <width>x<height>", "in pixels; leave one out to keep the aspect (default: 1024 at most)", parseSize)
    .option("--dpi <number>", "scales symbols and labels (default: 90.7)", parsePositive)
    .addOption(
      new Option("--tile <z/x/y>", "draw a tile; add @2x for twice the pixels")
        .argParser(parseTile)
        .conflicts(["bbox", "crs", "size", "dpi"]),
    )
    .option("--grid <id>", "the tile's grid (default: WebMercatorQuad)");
  withSourceFlags(command).action(render);
}

async function render(location: string, flags: Flags, command: Command): Promise<void> {
  if (location.endsWith(".map.json") && (flags.sourceCrs ?? flags.option)) {
    command.error('error: --source-crs and --option are for a data file: a layer has "crs" and "options"');
  }
  const { openStyledMap } = await import("../../../core/api/maps.ts");
  const image = await draw(await openStyledMap(location, flags.style, sourceOptionsOf(flags)), flags);
  const { storage, key } = locateFile(flags.output);
  await storage.write(key, image);
}

function draw(map: OpenMap, { output, tile, grid, bbox, crs, size, dpi }: Flags): Promise<Uint8Array> {
  const format = formatOfPath(output);
  if (tile) return map.tile({ ...tile, grid, format: format as TileOptions["format"] });
  return map.render({ bbox, crs, ...size, dpi, format });
}

function parseOutput(path: string): string {
  if (!formatOfPath(path)) throw new InvalidArgumentError(`End it in ${listExtensions(OUTPUT_FORMATS)}.`);
  return path;
}

function parseSize(text: string): Flags["size"] {
  const [, width, height] = /^([1-9]\d*)?(?:[x×,]([1-9]\d*)?)?$/i.exec(text) ?? [];
  if (!width && !height) throw new InvalidArgumentError("Give pixels, such as 800x600, 800 or x600.");
  return { width: width ? Number(width) : undefined, height: height ? Number(height) : undefined };
}

function parseTile(text: string): TileOptions {
  const match = /^(\d+)\/(\d+)\/(\d+)(?:@(\d)x)?$/.exec(text);
  if (!match) throw new InvalidArgumentError("Give z/x/y, such as 14/8625/5753.");
  return { z: Number(match[1]), x: Number(match[2]), y: Number(match[3]), scale: Number(match[4] ?? 1) };
}
