import { ledgerKey, outputsPrefix } from "../../state/keys.ts";
import type { Storage } from "../../storage/storage.ts";

/** Deletes all the outputs of a map that is gone. Resolves to their keys. */
export async function removeOutputs(derived: Storage, map: string): Promise<string[]> {
  const keys: string[] = [];
  for await (const { key } of derived.list(outputsPrefix(map))) keys.push(key);
  await derived.delete([...keys, ledgerKey(map)]);
  return keys;
}
