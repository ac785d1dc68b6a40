// Matches SQL's `LIKE` patterns by greedy wildcard matching, which only ever backtracks to the latest `%`. A regular
// expression could take exponential time on a pattern with many `%`.
import { InputError } from "../base/errors.ts";

/** The time to match one character of text is proportional to the pattern's length. */
const MAX_PATTERN_LENGTH = 1000;
const ANY_ONE = 0;
const ANY_RUN = 1;

export function likeMatcher(pattern: string, matchCase: boolean): (text: string) => boolean {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new InputError(`a LIKE pattern is longer than ${MAX_PATTERN_LENGTH} characters`, { fault: "limit" });
  }
  const fold = (text: string): string => (matchCase ? text : text.toLowerCase());
  const tokens = (fold(pattern).match(/\\?./gsu) ?? []).map((token) => {
    if (token === "%") return ANY_RUN;
    return token === "_" ? ANY_ONE : token.replace(/^\\(?=.)/s, "");
  });
  return (text) => matches(tokens, fold(text));
}

function matches(tokens: readonly (string | number)[], text: string): boolean {
  let next = 0;
  let at = 0;
  let afterRun = -1;
  let runEnd = 0;
  while (at < text.length) {
    const token = tokens[next++];
    if (token === ANY_RUN) {
      afterRun = next;
      runEnd = at;
    } else if (token === ANY_ONE) at += widthAt(text, at);
    else if (typeof token === "string" && text.startsWith(token, at)) at += token.length;
    else if (afterRun < 0) return false;
    else {
      next = afterRun;
      at = runEnd += widthAt(text, runEnd);
    }
  }
  while (tokens[next] === ANY_RUN) next++;
  return next === tokens.length;
}

function widthAt(text: string, at: number): number {
  return text.codePointAt(at)! > 0xffff ? 2 : 1;
}
