import { ledgerKey, outputsPrefix } from "../../state/keys.ts";
import type { Storage } from "../../storage/storage.ts";

/** Deletes all the outputs of a map and its ledger. Returns the keys of the outputs. */
export async function removeOutputs(derived: Storage, map: string): Promise<string[]> {
  const keys: string[] = [];
  for await (const { key } of derived.list(outputsPrefix(map))) keys.push(key);
  await derived.delete([...keys, ledgerKey(map)]);
  return keys;
}
