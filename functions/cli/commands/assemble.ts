// `tilepress assemble`: the flags for turning isolines into polygons. data/assemble.ts does the work.

import { InvalidArgumentError, type Command } from "commander";
import type { Envelope } from "../../../core/api/spatial.ts";
import { parseBbox, parseFlatGeobufPath, parseNumbers } from "../arguments.ts";
import type { AssembleFlags } from "../data/assemble.ts";
import { sourceCommand } from "../data/flags.ts";

export function register(program: Command): void {
  sourceCommand(program, "assemble")
    .description("build the polygons between isolines, such as contours or a coastline")
    .requiredOption("--value <column|number>", "the column that holds a line's value, or one value for all lines")
    .requiredOption("-o, --output <file.fgb>", "the file to write, by path or s3:// URL", parseFlatGeobufPath)
    .option(
      "--tolerance <distance>",
      "join line ends within this distance, in the units of the coordinates",
      parseDistance,
    )
    .option(
      "--border <box|source>",
      "close lines along west,south,east,north or a source's polygons (default: the box around the lines)",
      parseBorder,
    )
    .option("--above <x,y>", "for a single value: a point on its higher side, such as one on land", parsePoint)
    .option("--below <x,y>", "or a point on its lower side", parsePoint)
    .option("--where <ecql>", "only the lines that pass this filter")
    .option("--json", "print JSON, with every problem")
    .action(async (location: string, flags: AssembleFlags) => {
      const { assembleSource } = await import("../data/assemble.ts");
      await assembleSource(location, flags);
    });
}

function parseDistance(text: string): number {
  const number = text.trim() === "" ? NaN : Number(text);
  if (!(number >= 0 && number < Infinity)) throw new InvalidArgumentError("Give a number from 0 up.");
  return number;
}

function parsePoint(text: string): number[] {
  const numbers = parseNumbers(text);
  if (numbers.length !== 2 || !numbers.every(Number.isFinite)) throw new InvalidArgumentError("Give two numbers: x,y.");
  return numbers;
}

function parseBorder(text: string): Envelope | string {
  if (!/^[-+\d.,e\s]*$/i.test(text)) return text;
  const box = parseBbox(text);
  if (box[0] >= box[2] || box[1] >= box[3])
    throw new InvalidArgumentError("Give west,south,east,north, the lesser first.");
  return box;
}
