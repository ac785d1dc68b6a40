import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";

/** Validates a user's options against `entries`, and refuses unknown names. Messages call an option a `noun`. */
export function checkOptions<Entries extends v.ObjectEntries>(
  entries: Entries,
  given: unknown,
  noun: string = "option",
): v.InferOutput<v.ObjectSchema<Entries, undefined>> {
  const result = v.safeParse(v.object(entries), given ?? {});
  if (!result.success) {
    const [issue] = result.issues;
    const name = issue.path?.[0].key;
    throw new InputError(name ? `the ${noun} "${String(name)}" is wrong: ${issue.message}` : issue.message);
  }
  const known = Object.keys(entries);
  for (const [name, value] of Object.entries(given ?? {})) {
    if (value === undefined || known.includes(name)) continue;
    const hint = suggestion(name, known) || `: there are ${known.join(", ") || "none"}`;
    throw new InputError(`there is no ${noun} "${name}"${hint}`);
  }
  return result.output;
}
