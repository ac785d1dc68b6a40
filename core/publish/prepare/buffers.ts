import * as v from "valibot";
import { InputError } from "../../base/errors.ts";
import type { LoadedMap } from "../../map/load.ts";
import { hashJson } from "../../map/versions.ts";
import { tileView } from "../../map/views.ts";
import { measureBuffer, measurePaintBuffer } from "../../render/compile/buffer.ts";
import { planLayer } from "../../render/compile/plan.ts";
import type { Layer } from "../../render/scene.ts";
import type { View } from "../../render/view.ts";
import { releaseFileKey } from "../../state/keys.ts";
import type { Storage } from "../../storage/storage.ts";

/** Pixels sideways, pixels up or down, and those of paint alone. `null` where the layer is not drawn. */
const REACH = v.nullable(v.strictTuple([v.number(), v.number(), v.number()]));
/** By the grid's id, the zoom and the layer. */
const REACHES = v.record(v.string(), v.array(v.array(REACH)));

export type Reach = v.InferOutput<typeof REACH>;
export type Reaches = v.InferOutput<typeof REACHES>;

/** Wider than the world at any zoom. */
const EVERYWHERE = 2 ** 33;

/** This plans each layer at each zoom, so it also finds the faults of a style that show at one scale only. */
export async function measureReaches(map: LoadedMap, signal?: AbortSignal): Promise<Reaches> {
  const reaches: Reaches = {};
  for (const { id, matrices } of map.grids) {
    signal?.throwIfAborted();
    // All at once, so that the zooms share one scan where the data must be measured.
    const views = matrices.map((_, z) => tileView(map, { z, x: 0, y: 0, grid: id }));
    reaches[id] = await Promise.all(
      views.map((view) => Promise.all(map.layers.map((layer) => reachAt(map, layer, view)))),
    );
  }
  return reaches;
}

/** A reach may depend on the data, so it is kept for the time when this data has been replaced. Resolves to its key. */
export async function storeReaches({ name, derived }: LoadedMap, reaches: Reaches): Promise<string> {
  const key = releaseFileKey(name, "reaches", hashJson(reaches));
  await derived.write(key, Buffer.from(JSON.stringify(reaches)));
  return key;
}

async function reachAt(map: LoadedMap, layer: Layer, view: View): Promise<Reach> {
  if (view.scaleDenominator < layer.minScale || view.scaleDenominator >= layer.maxScale) return null;
  try {
    const plan = layer.kind === "features" ? await planLayer(layer, view) : undefined;
    if (plan?.symbolizers.length === 0) return null;
    // Nothing is ever compared in a live table, and measuring might read all of it.
    if (plan?.layer.source.live) return [0, 0, 0];
    const { x, y } = await measureBuffer(map, layer, view);
    const paint = plan && (await measurePaintBuffer(plan));
    const whole = (pixels: number): number => (pixels < EVERYWHERE ? Math.ceil(pixels) : EVERYWHERE);
    return [whole(x), whole(y), whole(paint?.sourceUnits === 0 ? paint.pixels : Math.max(x, y))];
  } catch (error) {
    // A symbol sized in metres may outgrow a limit at a zoom that nobody visits, which is no reason to refuse the map.
    if (error instanceof InputError && error.fault === "limit") return [EVERYWHERE, EVERYWHERE, EVERYWHERE];
    throw error;
  }
}

/** Nothing if they are gone or damaged. */
export async function readReaches(derived: Storage, key: string): Promise<Reaches | undefined> {
  const stored = await derived.read(key);
  try {
    return stored && v.parse(REACHES, JSON.parse(new TextDecoder().decode(stored.bytes)));
  } catch {
    return undefined;
  }
}
