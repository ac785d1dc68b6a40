// `tilepress import`: converts any source to an indexed FlatGeobuf file.

import { Option, type Command } from "commander";
import { locateFile } from "../../../core/api/base.ts";
import type { Imported } from "../../../core/api/data.ts";
import { parseFlatGeobufPath } from "../arguments.ts";
import { queryOf, sourceCommand, withQueryFlags, type QueryFlags, type SourceFlags } from "../data/flags.ts";

interface Flags extends SourceFlags, QueryFlags {
  readonly output: string;
  readonly order?: Imported["order"];
  readonly json?: boolean;
}

export function register(program: Command): void {
  const order = new Option(
    "--order <order>",
    "the order in which features are stored and drawn (default: source, unless that would be slow to read)",
  );
  withQueryFlags(sourceCommand(program, "import").description("convert a source to indexed FlatGeobuf"))
    .requiredOption("-o, --output <file.fgb>", "the file to write, by path or s3:// URL", parseFlatGeobufPath)
    .addOption(order.choices(["source", "spatial"]).conflicts("sort"))
    .option("--json", "print JSON")
    .action(convert);
}

async function convert(location: string, flags: Flags): Promise<void> {
  const { importSource } = await import("../../../core/api/data.ts");
  const { withSource } = await import("../data/with-source.ts");
  const { importProgress } = await import("../data/import-progress.ts");
  const { counted, warn } = await import("../terminal.ts");
  const { storage, key } = locateFile(flags.output);
  const progress = importProgress();
  const imported = await withSource(location, { ...flags, onProgress: progress.onBytes, thorough: true }, (source) => {
    const onFeatures = (count: number): void => progress.onFeatures(count, source.schema.count);
    return importSource(source, storage, key, { ...queryOf(flags), order: flags.order, onFeatures });
  }).finally(progress.stop);

  if (flags.json) return (await import("../data/print-results.ts")).printJson({ output: flags.output, ...imported });
  warn(imported.warnings);
  console.log(`Wrote ${counted(imported.count, "feature")} to ${flags.output} (${counted(imported.bytes, "byte")})`);
  if (imported.order === "spatial" && !flags.order) {
    console.log(
      "They were in no spatial order, so they were sorted for speed. --order source keeps the drawing order.",
    );
  }
}
