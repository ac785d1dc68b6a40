import { WORLD } from "../../core/crs/datum.ts";
import { growEnvelope, type Envelope } from "../../core/geometry/envelope.ts";
import type { LoadedMap } from "../../core/map/load.ts";
import { MAX_ZOOM } from "../../core/map/map-file.ts";
import { geographicBounds } from "../../core/map/views.ts";
import type { Scene } from "../../core/render/scene.ts";

const MERCATOR_LATITUDE = 85.0511287798066;
/** The degrees put around data with no width or height, since clients refuse a box without area. */
const PADDING = 0.005;

/** West, south, east and north of a map or a layer, in degrees. With no data, the world. */
export async function boundsOf(scene: Pick<Scene, "layers">): Promise<Envelope> {
  const box = (await geographicBounds(scene)) ?? WORLD;
  const [west, south, east, north] = growEnvelope(
    box,
    box[0] === box[2] ? PADDING : 0,
    box[1] === box[3] ? PADDING : 0,
  );
  return [Math.max(west, -180), Math.max(south, -90), Math.min(east, 180), Math.min(north, 90)];
}

/** The part of a box that Web Mercator shows, which is a sliver at its edge if the box lies wholly beyond. */
export function withinMercator([west, south, east, north]: Envelope): Envelope {
  const clamp = (latitude: number, min: number, max: number): number => Math.min(Math.max(latitude, min), max);
  const lowest = clamp(south, -MERCATOR_LATITUDE, MERCATOR_LATITUDE - PADDING);
  return [west, lowest, east, clamp(north, PADDING - MERCATOR_LATITUDE, MERCATOR_LATITUDE)];
}

/** The zooms at which any of a map's layers shows. */
export function zoomsOf({ file: { layers } }: LoadedMap): { minzoom: number; maxzoom: number } {
  return {
    minzoom: Math.min(...layers.map(({ minzoom = 0 }) => minzoom)),
    maxzoom: Math.max(...layers.map(({ maxzoom = MAX_ZOOM }) => maxzoom)),
  };
}
