import { lazy } from "../../base/lazy.ts";
import { sameCoordinates } from "../../crs/crs.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { LayerBase } from "../scene.ts";
import type { View } from "../view.ts";
import { directProjection } from "./decimate/direct-projection.ts";
import type { Projection } from "./projection.ts";

const loadMeshProjection = lazy(() => import("./reproject/mesh-projection.ts"));

/** Chooses how a layer gets to a window of a view's pixels. Only the general case loads proj4. */
export async function createProjection(
  layer: Pick<LayerBase, "crs" | "envelope">,
  view: View,
  window: Readonly<Envelope>,
): Promise<Projection> {
  const { crs, envelope } = layer;
  if (!envelope) return { boxes: [], wrapWidth: undefined, unitsPerPixel: 0, projectors: [] };
  if (sameCoordinates(crs, view.crs) || (crs.wellKnown === "wgs84" && view.crs.wellKnown === "web-mercator")) {
    return directProjection(crs, envelope, view, window);
  }
  const { meshProjection } = await loadMeshProjection();
  return meshProjection(crs, envelope, view, window);
}
