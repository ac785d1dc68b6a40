// Measures a release's buffer table: how far each layer's features can affect a tile, at each zoom of each grid.
import { InputError } from "../../base/errors.ts";
import type { LoadedMap } from "../../map/load.ts";
import { tileView } from "../../map/views.ts";
import { measureBuffer, measurePaintBuffer } from "../../render/compile/buffer.ts";
import { planLayer } from "../../render/compile/plan.ts";
import type { Layer } from "../../render/scene.ts";
import type { View } from "../../render/view.ts";
import type { BufferTable, LayerBuffer } from "../../state/buffer-table.ts";

/** A buffer that is wider than the world at any zoom. */
const EVERYWHERE = 2 ** 33;

/** This plans each layer at each zoom, so it also finds the faults of a style that show at only one scale. */
export async function measureBuffers(map: LoadedMap, signal?: AbortSignal): Promise<BufferTable> {
  const buffers: BufferTable = {};
  for (const { id, matrices } of map.grids) {
    signal?.throwIfAborted();
    // The zooms are measured concurrently, so that they share one scan if a size comes from the data.
    const views = matrices.map((_, z) => tileView(map, { z, x: 0, y: 0, grid: id }));
    buffers[id] = await Promise.all(
      views.map((view) => Promise.all(map.layers.map((layer) => measureLayerBuffer(map, layer, view)))),
    );
  }
  return buffers;
}

async function measureLayerBuffer(map: LoadedMap, layer: Layer, view: View): Promise<LayerBuffer> {
  if (view.scaleDenominator < layer.minScale || view.scaleDenominator >= layer.maxScale) return null;
  try {
    const plan = layer.kind === "features" ? await planLayer(layer, view) : undefined;
    if (plan?.symbolizers.length === 0) return null;
    // A live table is never compared, and measuring might read all of it.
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
