// Compiles users' regular expressions with RE2, which matches in linear time. It therefore has no lookaround and no
// back-references.
import { LRUCache } from "lru-cache";
import type { RE2JS } from "re2js";
import { InputError, messageOf } from "../base/errors.ts";
import { re2 } from "../base/lazy-libraries.ts";

const MAX_PATTERN_LENGTH = 4096;
/** The time to match one character of text is proportional to the size of the compiled program. */
const MAX_PROGRAM_SIZE = 10_000;

const compiled = new LRUCache<string, RE2JS>({ max: 256, memoMethod: compile });

export function compileRegex(source: string): RE2JS {
  return compiled.memo(source);
}

function compile(source: string): RE2JS {
  const named = `the regular expression "${source.slice(0, 60)}"`;
  let pattern: RE2JS | undefined;
  try {
    if (source.length <= MAX_PATTERN_LENGTH) pattern = re2().RE2JS.compile(source);
  } catch (cause) {
    const isBacktracking = /\(\?<?[=!]|\\[1-9]/.test(source);
    const reason = isBacktracking ? "lookaround and back-references are not supported" : messageOf(cause).slice(0, 160);
    throw new InputError(`${named} cannot be used: ${reason}`, { cause });
  }
  if (pattern && pattern.programSize() <= MAX_PROGRAM_SIZE) return pattern;
  throw new InputError(`${named} is too large`, { fault: "limit" });
}
