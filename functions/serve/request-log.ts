// The request log of `tilepress serve`: one line on standard output for each request, as JSON or as text.

import { InputError, messageOf } from "../../core/api/base.ts";
import type { LogEntry } from "../log.ts";

export type LogFormat = "json" | "text" | "none";

export function requestLog(format: LogFormat): (entry: LogEntry) => void {
  return (entry) => {
    const line = format === "json" ? asJson(entry) : format === "text" ? asText(entry) : undefined;
    if (line !== undefined) process.stdout.write(`${line}\n`);
  };
}

function asJson({ operation, duration, details, error }: LogEntry): string {
  return JSON.stringify({
    time: new Date().toISOString(),
    operation,
    ...details,
    duration: Math.round(duration * 10) / 10,
    error: error === undefined ? undefined : messageOf(error),
    stack: stackOf(error),
  });
}

/** The viewer's requests are left out, because it polls for changes and would flood the terminal. */
function asText({ operation, duration, details = {}, error }: LogEntry): string | undefined {
  if (operation === "viewer" && error === undefined) return undefined;
  const { status, method, path, cache } = details;
  // A message may quote the request, so control characters, which a terminal would act on, are removed.
  const cause = error === undefined ? undefined : (stackOf(error) ?? messageOf(error).replace(/\p{Cc}/gu, " "));
  return [status, method, path, `${duration.toFixed(0)} ms`, cache, cause].filter(Boolean).join("  ");
}

function stackOf(error: unknown): string | undefined {
  return error instanceof Error && !(error instanceof InputError) ? error.stack : undefined;
}
