// Chooses how a layer's geometry is transformed to a view's pixels. If no reprojection is needed, or only from degrees
// to Web Mercator, vertices are decimated first and then transformed (decimate/). Otherwise they are reprojected first
// and then decimated in pixels (reproject/), and a geometry that meets an edge of the map is clipped before that
// (clip/).
import { lazy } from "../../base/lazy.ts";
import { sameCoordinates } from "../../crs/crs.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { LayerBase } from "../scene.ts";
import type { View } from "../view.ts";
import { directProjection } from "./decimate/direct-projection.ts";
import type { Projection } from "./projection.ts";

/** Many maps need no reprojection, so its code is kept out of a cold start. */
const loadMeshProjection = lazy(() => import("./reproject/mesh-projection.ts"));

/** `window` is the box to draw, in the view's pixels. */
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
