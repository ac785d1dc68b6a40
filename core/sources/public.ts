import type { Transaction } from "./edit/transaction.ts";
import type { SourceReader } from "./query/source-reader.ts";
import type { SourceInput, SourceOptions } from "./standalone.ts";

/** Features that follow their file: when it changes, the next query sees it. */
export interface Source extends SourceReader {
  /** Runs `work` in a transaction, which is committed when it resolves and rolled back if it throws. */
  edit<Result>(work: (transaction: Transaction) => Result | Promise<Result>): Promise<Result>;
  /** Lets go of a database's connections. A file needs no closing. */
  close(): Promise<void>;
}

export async function openSource(input: SourceInput, { crs, options }: SourceOptions = {}): Promise<Source> {
  // Loaded here, so that a program that only draws does not pay for them.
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
