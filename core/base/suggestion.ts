import { distance } from "fastest-levenshtein";

/** Returns ` (did you mean "x"?)` for the known name nearest to a misspelt one, or "" if none is near. */
export function suggestion(name: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Math.max(2, name.length / 2) + 0.5;
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : ` (did you mean "${nearest}"?)`;
}
