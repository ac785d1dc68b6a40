import { lazy } from "../../base/lazy.ts";
import { sameCoordinates } from "../../crs/crs.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { LayerBase } from "../scene.ts";
import type { View } from "../view.ts";
import { directProjection } from "./direct.ts";
import type { Projection } from "./projection.ts";

const loadGeneral = lazy(() => import("./reproject/general.ts"));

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
  const { generalProjection } = await loadGeneral();
  return generalProjection(crs, envelope, view, window);
}
