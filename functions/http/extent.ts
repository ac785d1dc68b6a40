// The bounds and zoom range that TileJSON, the capabilities documents and the viewer advertise for a map.
import { growEnvelope, WORLD, type Envelope } from "../../core/api/spatial.ts";
import { geographicBounds, MAX_ZOOM, type LoadedMap, type Scene } from "../../core/api/tiles.ts";

const MERCATOR_LATITUDE = 85.0511287798066;
/** The degrees added around data with no width or height, since clients refuse a box without area. */
const PADDING = 0.005;

/** Returns the bounds of the layers in degrees, or the whole world if they have no data. */
export async function boundsOf(scene: Pick<Scene, "layers">): Promise<Envelope> {
  const box = (await geographicBounds(scene)) ?? WORLD;
  const [west, south, east, north] = growEnvelope(
    box,
    box[0] === box[2] ? PADDING : 0,
    box[1] === box[3] ? PADDING : 0,
  );
  return [Math.max(west, -180), Math.max(south, -90), Math.min(east, 180), Math.min(north, 90)];
}

/** Clips a box to Web Mercator's latitudes. A box that lies wholly beyond them becomes a sliver at the edge. */
export function withinMercator([west, south, east, north]: Envelope): Envelope {
  const clamp = (latitude: number, min: number, max: number): number => Math.min(Math.max(latitude, min), max);
  const lowest = clamp(south, -MERCATOR_LATITUDE, MERCATOR_LATITUDE - PADDING);
  return [west, lowest, east, clamp(north, PADDING - MERCATOR_LATITUDE, MERCATOR_LATITUDE)];
}

/** Returns the range of zooms in which at least one of a map's layers may be visible. */
export function zoomsOf({ file: { layers } }: LoadedMap): { minzoom: number; maxzoom: number } {
  return {
    minzoom: Math.min(...layers.map(({ minzoom = 0 }) => minzoom)),
    maxzoom: Math.max(...layers.map(({ maxzoom = MAX_ZOOM }) => maxzoom)),
  };
}
