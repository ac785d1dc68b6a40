import * as v from "valibot";
import { hashJson } from "../map/versions.ts";
import type { Storage } from "../storage/storage.ts";
import { releaseFileKey } from "./keys.ts";

/** Pixels sideways, pixels up or down, and those of paint alone. `null` where the layer is not drawn. */
const LAYER_BUFFER = v.nullable(v.strictTuple([v.number(), v.number(), v.number()]));
/** By the grid's id, the zoom and the layer. */
const BUFFER_TABLE = v.record(v.string(), v.array(v.array(LAYER_BUFFER)));

export type LayerBuffer = v.InferOutput<typeof LAYER_BUFFER>;
export type BufferTable = v.InferOutput<typeof BUFFER_TABLE>;

/** A reach may depend on the data, so it is kept for the time when this data has been replaced. Resolves to its key. */
export async function storeBuffers(derived: Storage, map: string, buffers: BufferTable): Promise<string> {
  const key = releaseFileKey(map, "buffers", hashJson(buffers));
  await derived.write(key, Buffer.from(JSON.stringify(buffers)));
  return key;
}

/** Nothing if they are gone or damaged. */
export async function readBuffers(derived: Storage, key: string): Promise<BufferTable | undefined> {
  const stored = await derived.read(key);
  try {
    return stored && v.parse(BUFFER_TABLE, JSON.parse(new TextDecoder().decode(stored.bytes)));
  } catch {
    return undefined;
  }
}
