// The log of the Lambda functions: one line of JSON for each request or job, from which CloudWatch also takes metrics.

import { InputError, messageOf } from "../core/api/base.ts";

export interface LogEntry {
  /** A dimension of the metrics, so it must have few values: `tile`, `wms`, `upload`, or a kind of job. */
  readonly operation: string;
  /** The duration in milliseconds. */
  readonly duration: number;
  /** Each count becomes a CloudWatch metric. */
  readonly counts?: Readonly<Record<string, number>>;
  /** Fields that can be searched for. Unlike counts, they are not billed as metrics. */
  readonly details?: Readonly<Record<string, unknown>>;
  /** A problem that needs attention although the work did not fail. It raises the level to `WARN`. */
  readonly warning?: string | undefined;
  /** An `InputError` counts as `BadInput`, and anything else as `Faults`. */
  readonly error?: unknown;
}

/** Writes one line of JSON in CloudWatch's embedded metric format. */
export function log({ operation, duration, counts, details, warning, error }: LogEntry): void {
  const isBadInput = error instanceof InputError;
  const allCounts = error === undefined ? { ...counts } : { ...counts, [isBadInput ? "BadInput" : "Faults"]: 1 };
  const metrics = [
    { Name: "Duration", Unit: "Milliseconds" },
    ...Object.keys(allCounts).map((Name) => ({ Name, Unit: "Count" })),
  ];
  const isFault = error !== undefined && !isBadInput;
  const line = {
    level: isFault ? "ERROR" : isBadInput || warning !== undefined ? "WARN" : "INFO",
    Service: process.env.TILEPRESS_SERVICE ?? "tilepress",
    Operation: operation,
    ...details,
    Duration: Math.round(duration * 10) / 10,
    ...allCounts,
    warning,
    error: error === undefined ? undefined : messageOf(error),
    stack: error instanceof Error && !isBadInput ? error.stack : undefined,
    _aws: {
      Timestamp: Date.now(),
      CloudWatchMetrics: [
        { Namespace: "tilepress", Dimensions: [["Service"], ["Service", "Operation"]], Metrics: metrics },
      ],
    },
  };
  // On Lambda `console.log` adds a prefix, and CloudWatch finds metrics only in a line that is all JSON.
  process.stdout.write(`${JSON.stringify(line)}\n`);
}

/** An entry that is filled in while the work goes on. */
export interface OpenEntry {
  operation: string;
  readonly counts: Record<string, number>;
  readonly details: Record<string, unknown>;
  warning?: string | undefined;
  error?: unknown;
}

/** Runs `work`, and logs one line for it however it ends. */
export async function logged(operation: string, work: (entry: OpenEntry) => Promise<void>): Promise<void> {
  const entry: OpenEntry = { operation, counts: {}, details: {} };
  const began = performance.now();
  try {
    await work(entry);
  } catch (error) {
    entry.error = error;
    throw error;
  } finally {
    log({ ...entry, duration: performance.now() - began });
  }
}
