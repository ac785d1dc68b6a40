// The library's `openSource`.
import type { Transaction } from "./edit/transaction.ts";
import type { SourceReader } from "./query/source-reader.ts";
import type { SourceInput, SourceOptions } from "./standalone.ts";

/** A source of features to query and edit. When its file changes, the next query sees the change. */
export interface Source extends SourceReader {
  /** Runs `work` in a transaction, which is committed when it resolves and rolled back if it throws. */
  edit<Result>(work: (transaction: Transaction) => Result | Promise<Result>): Promise<Result>;
  /** Releases a database's connections. A file needs no closing. */
  close(): Promise<void>;
}

export async function openSource(input: SourceInput, { crs, options }: SourceOptions = {}): Promise<Source> {
  // These are imported here so that a program that only draws does not load them.
  const [{ openStandaloneSource }, { createSourceReader }] = await Promise.all([
    import("./standalone.ts"),
    import("./query/source-reader.ts"),
  ]);
  const source = await openStandaloneSource(input, { crs, options });
  return {
    ...createSourceReader(source.current),
    async edit(work) {
      const { transact } = await import("./edit/transaction.ts");
      return transact(await source.begin(), work);
    },
    close: source.close,
  };
}
