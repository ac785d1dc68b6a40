import { join } from "node:path";
import { importSource } from "../../../core/sources/import.ts";
import { openStandaloneSource } from "../../../core/sources/standalone.ts";
import { openStorage } from "../../../core/storage/open.ts";

/** Imports a source into `folder`, and resolves to the path of the FlatGeobuf file. */
export async function importTo(folder, reference) {
  const handle = await openStandaloneSource(reference, { once: true });
  await importSource(await handle.current(), openStorage(folder), "imported.fgb").finally(() => handle.close());
  return join(folder, "imported.fgb");
}
