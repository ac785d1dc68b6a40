// The projection for a source that is in the view's CRS, or in degrees and drawn in Web Mercator. It finds the copies
// of the world that the window shows, and the boxes to query for them.
import { HALF_WORLD, type Crs } from "../../../crs/crs.ts";
import { envelopesIntersect, type Envelope } from "../../../geometry/envelope.ts";
import type { View } from "../../view.ts";
import { approximateCosine } from "../mercator.ts";
import { PixelTransform } from "../pixel-transform.ts";
import { checkWorldCopies, wideFeatureBox, type Projection } from "../projection.ts";
import { DirectProjector } from "./direct-projector.ts";

const EDGE_OF_MERCATOR = 85.06;

/** `data` is the envelope of the source's features. */
export function directProjection(
  source: Crs,
  data: Readonly<Envelope>,
  view: View,
  window: Readonly<Envelope>,
): Projection {
  const mercator = source.geographic && !view.crs.geographic;
  const worldWidth = source.geographic
    ? 360
    : source.wellKnown === "web-mercator"
      ? 2 * HALF_WORLD
      : (source.definition?.projection.worldWidth ?? 0);
  const wrapWidth = source.geographic && data[2] - data[0] > 180 ? 180 : undefined;
  const home = new PixelTransform(view, source.geographic, mercator, 0);
  const sourceWindow = home.toSource(window);
  const finest = Math.min(view.resolutionX, view.resolutionY);
  const unitsAcrossPixel = mercator ? (finest * 180) / HALF_WORLD : undefined;
  const farthest = Math.min(EDGE_OF_MERCATOR, Math.max(-data[1], data[3]));
  const unitsPerPixel = unitsAcrossPixel === undefined ? finest : unitsAcrossPixel * approximateCosine(farthest);

  // Once it is unwrapped, a feature that crosses the dateline extends beyond the envelope of the data.
  const overhang = wrapWidth === undefined ? 0 : 180;
  const first = worldWidth === 0 ? 0 : Math.ceil((sourceWindow[0] - data[2] - overhang) / worldWidth);
  const last = worldWidth === 0 ? 0 : Math.floor((sourceWindow[2] - data[0] + overhang) / worldWidth);
  checkWorldCopies(last - first);

  const boxes: Envelope[] = [];
  const projectors: DirectProjector[] = [];
  const narrowProjectors: DirectProjector[] = [];
  for (let copy = first; copy <= last; copy++) {
    const projector = new DirectProjector(
      copy === 0 ? home : new PixelTransform(view, source.geographic, mercator, copy * worldWidth),
    );
    const box: Envelope = [
      sourceWindow[0] - copy * worldWidth,
      sourceWindow[1],
      sourceWindow[2] - copy * worldWidth,
      sourceWindow[3],
    ];
    projectors.push(projector);
    if (!envelopesIntersect(box, data)) continue;
    boxes.push(box);
    narrowProjectors.push(projector);
  }
  if (wrapWidth !== undefined) boxes.push(wideFeatureBox(sourceWindow));
  return { boxes, wrapWidth, unitsPerPixel, unitsAcrossPixel, projectors, narrowProjectors };
}
