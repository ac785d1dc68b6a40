// The flags that the data commands share: how to read a source, and which of its features to select.

import { InvalidArgumentError, type Command } from "commander";
import type { Query, SourceOptions } from "../../../core/api/data.ts";
import type { Envelope } from "../../../core/api/spatial.ts";
import { collect, parseBbox, parseCount } from "../arguments.ts";

export interface SourceFlags {
  readonly sourceCrs?: string;
  readonly option?: Record<string, unknown>;
}

export interface WhereFlags {
  readonly where?: string;
  readonly bbox?: Envelope;
  readonly id?: string[];
}

export interface QueryFlags extends WhereFlags {
  readonly crs?: string;
  readonly select?: string[];
  readonly sort?: string;
  readonly offset?: number;
  readonly limit?: number;
}

/** Adds a command whose argument is a source in any format. */
export function sourceCommand(program: Command, name: string): Command {
  const formats = "FlatGeobuf, GeoJSON, CSV, Shapefile, zip or GeoPackage";
  return withSourceFlags(
    program.command(name).argument("<source>", `${formats}, by path or s3:// URL; or db:<connection>/<table>`),
  );
}

export function withSourceFlags(command: Command): Command {
  return command
    .option("--source-crs <crs>", "overrides or supplies the source's own CRS")
    .option("--option <name=value>", "how to read it, such as encoding=windows-1252, x=east or y=north", addOption);
}

export function withWhereFlags(command: Command): Command {
  return command
    .option("--where <ecql>", "only the features that pass this filter")
    .option("--bbox <west,south,east,north>", "only the features that touch this box", parseBbox)
    .option("--id <id>", "only the feature with this id; may be repeated", collect);
}

export function withQueryFlags(command: Command): Command {
  return withWhereFlags(command)
    .option("--crs <crs>", "reproject to this CRS, which is then that of --bbox too")
    .option("--select <columns>", "only these columns, with commas between", parseList)
    .option("--sort <columns>", "such as kind,-population or 'population DESC'")
    .option("--offset <number>", "skip this many features", parseCount)
    .option("--limit <number>", "at most this many features", parseCount);
}

export function sourceOptionsOf({ sourceCrs, option }: SourceFlags): SourceOptions {
  return { crs: sourceCrs, options: option };
}

export function queryOf({ where, bbox, id, crs, select, sort, offset, limit }: QueryFlags): Query {
  return { filter: where, bbox, ids: id, crs, properties: select, sortBy: sort, offset, limit };
}

export function parseList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").flatMap((name) => name.trim() || [])];
}

export function parsePair(text: string): [name: string, value: string] {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("Give a name, = and a value.");
  return [text.slice(0, at), text.slice(at + 1)];
}

/** A list or an object is given as JSON. */
function addOption(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const [name, value] = parsePair(text);
  try {
    return { ...earlier, [name]: /^[[{]/.test(value) ? JSON.parse(value) : value };
  } catch {
    throw new InvalidArgumentError("Its value starts like JSON, but is none.");
  }
}
