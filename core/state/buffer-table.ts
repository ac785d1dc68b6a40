// A buffer table says how many pixels from its envelope a feature can affect a tile, for each layer at each zoom. A
// buffer may depend on the data, so each release stores its table: the old data is gone when changes are compared.
import * as v from "valibot";
import { hashJson } from "../base/hash-json.ts";
import type { Storage } from "../storage/storage.ts";
import { releaseFileKey } from "./keys.ts";

/** The buffer in x, in y, and for paint alone without labels. It is `null` where the layer is not drawn. */
const LAYER_BUFFER = v.nullable(v.strictTuple([v.number(), v.number(), v.number()]));
/** Indexed by the grid's id, then the zoom, then the layer. */
const BUFFER_TABLE = v.record(v.string(), v.array(v.array(LAYER_BUFFER)));

export type LayerBuffer = v.InferOutput<typeof LAYER_BUFFER>;
export type BufferTable = v.InferOutput<typeof BUFFER_TABLE>;

/** Returns the key under which the table was stored. */
export async function storeBuffers(derived: Storage, map: string, buffers: BufferTable): Promise<string> {
  const key = releaseFileKey(map, "buffers", hashJson(buffers));
  await derived.write(key, Buffer.from(JSON.stringify(buffers)));
  return key;
}

/** Returns undefined if the table is missing or damaged. */
export async function readBuffers(derived: Storage, key: string): Promise<BufferTable | undefined> {
  const stored = await derived.read(key);
  try {
    return stored && v.parse(BUFFER_TABLE, JSON.parse(new TextDecoder().decode(stored.bytes)));
  } catch {
    return undefined;
  }
}
