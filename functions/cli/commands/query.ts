// `tilepress query`: prints a source's features, or their count, bounds or aggregates.

import { Option, type Command } from "commander";
import { parseList, queryOf, sourceCommand, withQueryFlags, type QueryFlags, type SourceFlags } from "../data/flags.ts";
import type { Format } from "../data/print-results.ts";

interface Flags extends SourceFlags, QueryFlags {
  readonly format: Format;
  readonly json?: boolean;
  readonly count?: boolean;
  readonly bounds?: boolean;
  readonly aggregate?: string[];
  readonly groupBy?: string[];
}

export function register(program: Command): void {
  const summary = (flags: string, description: string, others: string[] = []): Option =>
    new Option(flags, description).conflicts(["select", "sort", "offset", "limit", ...others]);
  withQueryFlags(
    sourceCommand(program, "query").description("print a source's features, or their count, bounds or aggregates"),
  )
    .addOption(summary("--count", "print only how many features there are", ["bounds", "aggregate", "groupBy"]))
    .addOption(summary("--bounds", "print only their west,south,east,north", ["aggregate", "groupBy"]))
    .addOption(
      summary("--aggregate <list>", "such as count,max(height); also min, sum, mean, unique").argParser(parseList),
    )
    .addOption(
      summary("--group-by <columns>", "one row of aggregates, or a count, for each distinct value").argParser(
        parseList,
      ),
    )
    .addOption(new Option("--format <format>", "how to print").choices(["table", "geojson", "csv"]).default("table"))
    .addOption(new Option("--json", "print features as GeoJSON, and other results as JSON").conflicts("format"))
    .action(query);
}

async function query(location: string, flags: Flags): Promise<void> {
  const { withSource } = await import("../data/with-source.ts");
  const { printFeatures, printGroups } = await import("../data/print-results.ts");
  const { warn } = await import("../terminal.ts");
  const { createSourceReader } = await import("../../../core/api/data.ts");
  const format = flags.json ? "geojson" : flags.format;
  const where = queryOf(flags);
  await withSource(location, flags, async (source) => {
    warn(source.warnings);
    const { count, bounds } = createSourceReader(async () => source);
    if (flags.count) return console.log(String(await count(where)));
    if (flags.bounds) {
      const box = await bounds(where);
      return console.log(format === "geojson" ? JSON.stringify(box) : (box?.join(",") ?? ""));
    }
    if (!flags.aggregate && !flags.groupBy) return printFeatures(source, where, format);
    return printGroups(source, { ...where, aggregates: flags.aggregate ?? ["count"], groupBy: flags.groupBy }, format);
  });
}
