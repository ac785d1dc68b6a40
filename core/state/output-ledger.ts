import type { Storage } from "../storage/storage.ts";
import { ledgerKey } from "./keys.ts";
import { fromStoredJson, toStoredJson } from "./stored-names.ts";

const FORMAT = 1;

/**
 * A fact about one version of an image, which stays true whoever writes what later. So ledgers need no lock:
 * one that is lost or overwritten costs a redraw, and never leaves a stale image.
 */
export interface LedgerEntry {
  /** The storage's version of the image. */
  readonly version: string;
  /** Of what it shows. */
  readonly contentHash: string;
  /** Names the revision of the map that it was last found right for. */
  readonly checkedFor: string;
}

/** By path. */
export type Ledger = Map<string, LedgerEntry>;

/** One that is missing, damaged or in another format is empty. */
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

export async function writeLedger(derived: Storage, map: string, ledger: Ledger): Promise<void> {
  const bytes = new TextEncoder().encode(toStoredJson({ format: FORMAT, receipts: [...ledger] }));
  await derived.write(ledgerKey(map), bytes, { contentType: "application/json" });
}
