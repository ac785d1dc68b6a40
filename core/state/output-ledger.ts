import type { Storage } from "../storage/storage.ts";
import { statePrefix } from "./keys.ts";

const FORMAT = 1;

/**
 * A fact about one version of an image, which stays true whoever writes what later. So ledgers need no lock:
 * one that is lost or overwritten costs a redraw, and never leaves a stale image.
 */
export interface Receipt {
  /** The storage's version of the image. */
  readonly version: string;
  /** Of what it shows. */
  readonly fingerprint: string;
  /** Names the revision of the map that it was last found right for. */
  readonly checkedFor: string;
}

/** By path. */
export type Ledger = Map<string, Receipt>;

export function ledgerKey(map: string): string {
  return `${statePrefix(map)}outputs.json`;
}

/** One that is missing, damaged or in another format is empty. */
export async function readLedger(derived: Storage, map: string): Promise<Ledger> {
  const stored = await derived.read(ledgerKey(map));
  try {
    const text = new TextDecoder().decode(stored?.bytes);
    const { format, receipts } = JSON.parse(text) as { format: number; receipts: [string, Receipt][] };
    return new Map(format === FORMAT ? receipts : []);
  } catch {
    return new Map();
  }
}

export async function writeLedger(derived: Storage, map: string, ledger: Ledger): Promise<void> {
  const bytes = new TextEncoder().encode(JSON.stringify({ format: FORMAT, receipts: [...ledger] }));
  await derived.write(ledgerKey(map), bytes, { contentType: "application/json" });
}
