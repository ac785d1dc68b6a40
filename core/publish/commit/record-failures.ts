import type { InputError } from "../../base/errors.ts";
import { problemFromError, updateRecord, type MapRecord } from "../../state/record.ts";
import type { JobContext } from "../queue/job.ts";
/** Records why one part of a release could not be made, replacing any earlier reasons. The map's status shows them. */
export async function recordFailures(
  { derived, report }: JobContext,
  map: string,
  what: keyof MapRecord["failures"],
  errors: readonly InputError[],
): Promise<void> {
  for (const error of errors) report({ problem: problemFromError(error) });
  await updateRecord(derived, map, (record) => {
    const recorded = record.failures[what] ?? [];
    // Thousands of jobs may fail to draw for one reason, so only the first writes the record.
    const isChange = what === "tiles" ? recorded.length === 0 : recorded.length + errors.length > 0;
    if (!record.release || !isChange) return undefined;
    return { ...record, failures: { ...record.failures, [what]: errors.map(problemFromError) } };
  });
}
