// The ledger records what each of a map's output images shows, so that a publish draws only the images that changed.
// Each entry describes one version of an image and stays true whatever is written later, so the ledger needs no lock: a
// lost entry costs a redraw, and never leaves a stale image.
import type { Storage } from "../storage/storage.ts";
import { ledgerKey } from "./keys.ts";
import { fromStoredJson, toStoredJson } from "./stored-names.ts";

const FORMAT = 1;

export interface LedgerEntry {
  /** The storage's version of the image. */
  readonly version: string;
  /** A hash of all that the image was drawn from. */
  readonly contentHash: string;
  /** A hash of the map's state for which the image was last found to be right. */
  readonly checkedFor: string;
}

/** Keyed by the image's path in the map's folder of outputs. */
export type Ledger = Map<string, LedgerEntry>;

/** A ledger that is missing, damaged or in another format counts as empty. */
export async function readLedger(derived: Storage, map: string): Promise<Ledger> {
  const stored = await derived.read(ledgerKey(map));
  try {
    const text = new TextDecoder().decode(stored?.bytes);
    const { format, receipts } = fromStoredJson(text) as { format: number; receipts: [string, LedgerEntry][] };
    return new Map(format === FORMAT ? receipts : []);
  } catch {
    return new Map();
  }
}

/** The entries are stored under the name `receipts`. */
export async function writeLedger(derived: Storage, map: string, ledger: Ledger): Promise<void> {
  const bytes = new TextEncoder().encode(toStoredJson({ format: FORMAT, receipts: [...ledger] }));
  await derived.write(ledgerKey(map), bytes, { contentType: "application/json" });
}
