// The work of `tilepress edit`: turns the flags into a list of edits, and applies them in one transaction.

import { InputError } from "../../../core/api/base.ts";
import {
  openStandaloneSource,
  transact,
  type FeatureId,
  type FeatureInput,
  type Schema,
  type Transaction,
  type Where,
} from "../../../core/api/data.ts";
import { printable } from "../terminal.ts";
import { readFeatures, readScript, type Edit } from "./edit-files.ts";
import type { WhereFlags } from "./flags.ts";
import { printJson } from "./print-results.ts";

export interface EditFlags extends WhereFlags {
  readonly set?: [name: string, value: string][];
  readonly unset?: string[];
  readonly geometry?: string;
  readonly remove?: boolean;
  readonly replace?: string;
  readonly add?: string;
  readonly script?: string;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

interface Report {
  added: FeatureId[];
  modified: number;
  replaced: number;
  removed: number;
}

/** A dry run throws this at its end, to roll the transaction back. */
const DRY_RUN = new Error("dry run");

export async function makeEdits(location: string, flags: EditFlags): Promise<void> {
  const report: Report = { added: [], modified: 0, replaced: 0, removed: 0 };
  const handle = await openStandaloneSource(location, { once: true });
  try {
    const edits = await editsOf(flags, (await handle.current()).schema);
    await transact(await handle.begin(), async (transaction) => {
      for (const edit of edits) await apply(edit, transaction, report, location);
      if (flags.dryRun) throw DRY_RUN;
    });
  } catch (error) {
    if (error !== DRY_RUN) throw error;
  } finally {
    await handle.close();
  }
  if (flags.json) return printJson({ ...report, committed: !flags.dryRun });
  const { added, modified, replaced, removed } = report;
  const ids = added.length > 0 ? ` (id ${added.slice(0, 10).join(", ")}${added.length > 10 ? ", …" : ""})` : "";
  const summary = `added ${added.length}${ids}, modified ${modified}, replaced ${replaced}, removed ${removed}`;
  console.log(printable(`${location}: ${flags.dryRun ? "would have " : ""}${summary}`));
}

/** The selected features are changed first, so that the filter does not match features that the same command adds. */
async function editsOf(flags: EditFlags, schema: Schema): Promise<Edit[]> {
  const { set = [], unset = [], geometry } = flags;
  const where = { filter: flags.where, bbox: flags.bbox, ids: flags.id };
  const isChosen = Object.values(where).some((part) => part !== undefined);
  const edits: Edit[][] = [];
  if (flags.replace)
    edits.push(replacements(await readFeatures(flags.replace, schema), isChosen ? where : undefined, flags.replace));
  else if (flags.remove) edits.push([{ remove: where }]);
  else if (isChosen) {
    const properties = Object.fromEntries([...set, ...unset.map((name) => [name, null])]);
    edits.push([{ modify: where, with: { properties, geometry } }]);
  }
  if (flags.add) edits.push([{ add: await readFeatures(flags.add, schema) }]);
  if (flags.script) edits.push(await readScript(flags.script));
  return edits.flat();
}

function replacements(features: readonly FeatureInput[], where: Where | undefined, file: string): Edit[] {
  if (where && features.length !== 1)
    throw new InputError("should hold just the one feature that replaces those chosen", { file });
  return features.map((feature) => {
    if (where) return { replace: where, with: feature };
    const id = (feature.id ?? feature.properties?.fid ?? feature.properties?.id) as FeatureId | undefined;
    if (id === undefined)
      throw new InputError("a feature has no id, so there is no telling which it replaces", { file });
    return { replace: { ids: [id] }, with: feature };
  });
}

async function apply(edit: Edit, transaction: Transaction, report: Report, file: string): Promise<void> {
  if ("add" in edit) report.added = report.added.concat(await transaction.add(edit.add));
  else if ("modify" in edit) report.modified += await transaction.modify(edit.modify, edit.with);
  else if ("remove" in edit) report.removed += await transaction.remove(edit.remove);
  else {
    const count = await transaction.replace(edit.replace, edit.with);
    // With no feature to replace, the new feature would be dropped in silence.
    if (count === 0)
      throw new InputError(
        `has no feature to replace by ${edit.replace.ids ? `the id ${edit.replace.ids.join()}` : "that filter"}`,
        { file },
      );
    report.replaced += count;
  }
}
