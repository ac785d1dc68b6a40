// `tilepress info`: describes a vector source or a raster.

import type { Command } from "commander";
import { sourceCommand, type SourceFlags } from "../data/flags.ts";

export function register(program: Command): void {
  sourceCommand(program, "info")
    .description("describe a source: its features or cells, CRS, bounds, and columns or bands")
    .option("--json", "print JSON")
    .action(info);
}

async function info(location: string, flags: SourceFlags & { json?: boolean }): Promise<void> {
  const { createSourceReader, parseReference } = await import("../../../core/api/data.ts");
  if (parseReference(location).kind === "geotiff")
    return (await import("../data/raster-info.ts")).printRasterInfo(location, flags);
  const { withSource } = await import("../data/with-source.ts");
  const facts = await withSource(location, flags, (source) => createSourceReader(async () => source).info());
  if (flags.json) return (await import("../data/print-results.ts")).printJson(facts);

  const { formatTable } = await import("../table.ts");
  const { print, printable } = await import("../terminal.ts");
  const { name, count, geometryType, hasZ, hasM, crs, bounds, columns, warnings } = facts;
  const lines = [
    name,
    `features  ${count.toLocaleString("en")}`,
    `geometry  ${geometryType ?? (bounds ? "mixed" : "none")} ${hasZ ? "Z" : ""}${hasM ? "M" : ""}`.trimEnd(),
    `crs       ${crs ?? "none"}`,
    `bounds    ${bounds?.join(",") ?? "none"}`,
    ...warnings.map((warning) => `warning   ${warning}`),
  ];
  console.log(`${printable(lines.join("\n"))}\n`);
  await print(formatTable({ header: ["column", "type"], rows: [columns.map((column) => [column.name, column.type])] }));
}
