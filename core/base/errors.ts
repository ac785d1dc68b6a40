// Errors and warnings about what users supply.

/** What is wrong with an input. The HTTP service turns it into a status, and the command line into an exit code. */
export type Fault = "invalid" | "missing" | "limit" | "conflict";

/**
 * A fault in what a user supplied, as opposed to a bug or an outage. Its message may be shown to clients,
 * so `file` is a path within the workspace, never one on the machine.
 */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly fault: Fault;
  readonly reason: string;
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(reason: string, where: { file?: string; line?: number; fault?: Fault; cause?: unknown } = {}) {
    const place = where.line === undefined ? where.file : `${where.file ?? "line"}:${where.line}`;
    super(place === undefined ? reason : `${place}: ${reason}`, where.cause ? { cause: where.cause } : undefined);
    this.fault = where.fault ?? "invalid";
    this.reason = reason;
    this.file = where.file;
    this.line = where.line;
  }
}

/** Names the file in an `InputError` that has none yet. Any other error is returned as it is. */
export function inFile(error: unknown, file: string): unknown {
  if (!(error instanceof InputError) || error.file !== undefined) return error;
  return new InputError(error.reason, { file, line: error.line, fault: error.fault, cause: error.cause });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Something in a file that is ignored or replaced, and does not stop the map from being drawn. */
export interface Warning {
  readonly file: string;
  readonly line?: number;
  readonly message: string;
}
