// `tilepress edit`: the flags for changing a source's features. data/edits.ts does the work.

import { Option, type Command } from "commander";
import { collect } from "../arguments.ts";
import type { EditFlags } from "../data/edits.ts";
import { parsePair, withWhereFlags } from "../data/flags.ts";

export function register(program: Command): void {
  const changes = ["set", "unset", "geometry"];
  const addPair = (text: string, earlier: [string, string][] = []): [string, string][] => [...earlier, parsePair(text)];
  const command = program
    .command("edit")
    .description("add, change and remove features, in one transaction")
    .argument("<source>", "a FlatGeobuf file or a GeoPackage, by path or s3:// URL; or a database table");
  withWhereFlags(command)
    .option("--set <column=value>", "give the chosen features this value; may be repeated", addPair)
    .option("--unset <column>", "set this column to null; may be repeated", collect)
    .option("--geometry <wkt>", "give them this geometry")
    .addOption(new Option("--remove", "remove them").conflicts([...changes, "replace"]))
    .addOption(
      new Option("--replace <file>", "replace them by this GeoJSON; with none chosen, each by its id").conflicts(
        changes,
      ),
    )
    .option("--add <file>", "add the features in this GeoJSON")
    .option("--script <file>", "make the edits in this JSON list; for any of these files, - is standard input")
    .option("--dry-run", "report what would change, and write nothing")
    .option("--json", "print JSON")
    .action(edit);
}

async function edit(location: string, flags: EditFlags, command: Command): Promise<void> {
  const isChosen = flags.where !== undefined || flags.bbox || flags.id;
  const isChange = flags.set || flags.unset || flags.geometry !== undefined || flags.remove;
  if (isChange && !isChosen)
    command.error("error: choose features with --id, --where or --bbox (--where INCLUDE is all)");
  if (isChosen && !isChange && !flags.replace)
    command.error("error: say what to do: --set, --unset, --geometry, --remove or --replace");
  if (!isChange && !flags.replace && !flags.add && !flags.script)
    command.error("error: there is no edit to make: see --help");
  await (await import("../data/edits.ts")).makeEdits(location, flags);
}
