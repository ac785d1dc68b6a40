import { HALF_WORLD, type Crs } from "../../crs/crs.ts";
import { envelopesMeet, type Envelope } from "../../geometry/envelope.ts";
import type { View } from "../view.ts";
import { DirectProjector } from "./direct-projector.ts";
import { squeezeAt } from "./mercator.ts";
import { Plane } from "./plane.ts";
import { checkWorlds, wideFeatureBox, type Projection } from "./projection.ts";

const EDGE_OF_MERCATOR = 85.06;

/** Where x and y are each a function of their own: a source in the view's CRS, or degrees in Web Mercator. */
export function directProjection(
  source: Crs,
  data: Readonly<Envelope>,
  view: View,
  window: Readonly<Envelope>,
): Projection {
  const mercator = source.geographic && !view.crs.geographic;
  const world = source.geographic
    ? 360
    : source.wellKnown === "web-mercator"
      ? 2 * HALF_WORLD
      : (source.definition?.plane.period ?? 0);
  const wrapWidth = source.geographic && data[2] - data[0] > 180 ? 180 : undefined;
  const home = new Plane(view, source.geographic, mercator, 0);
  const seen = home.toSource(window);
  const finest = Math.min(view.resolutionX, view.resolutionY);
  const unitsAcrossPixel = mercator ? (finest * 180) / HALF_WORLD : undefined;
  const farthest = Math.min(EDGE_OF_MERCATOR, Math.max(-data[1], data[3]));
  const unitsPerPixel = unitsAcrossPixel === undefined ? finest : unitsAcrossPixel * squeezeAt(farthest);

  // Unwrapped, a feature across the dateline reaches beyond the envelope of the data.
  const overhang = wrapWidth === undefined ? 0 : 180;
  const first = world === 0 ? 0 : Math.ceil((seen[0] - data[2] - overhang) / world);
  const last = world === 0 ? 0 : Math.floor((seen[2] - data[0] + overhang) / world);
  checkWorlds(last - first);

  const boxes: Envelope[] = [];
  const projectors: DirectProjector[] = [];
  const narrowProjectors: DirectProjector[] = [];
  for (let copy = first; copy <= last; copy++) {
    const projector = new DirectProjector(
      copy === 0 ? home : new Plane(view, source.geographic, mercator, copy * world),
    );
    const box: Envelope = [seen[0] - copy * world, seen[1], seen[2] - copy * world, seen[3]];
    projectors.push(projector);
    if (!envelopesMeet(box, data)) continue;
    boxes.push(box);
    narrowProjectors.push(projector);
  }
  if (wrapWidth !== undefined) boxes.push(wideFeatureBox(seen));
  return { boxes, wrapWidth, unitsPerPixel, unitsAcrossPixel, projectors, narrowProjectors };
}
