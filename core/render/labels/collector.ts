// The entry point of labelling. While the layers are drawn, features send their label requests here. After the last
// layer, each request gets its possible positions (candidates/), the labels that fit without overlapping are chosen
// (collision/), and those are drawn over the map (draw.ts).
import { InputError } from "../../base/errors.ts";
import type { TimeSlice } from "../../base/time-slice.ts";
import { emptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import { Shapes } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { Surface } from "../surface/surface.ts";
import type { PlacedGraphic } from "../symbols/graphics/placed-graphic.ts";
import type { Projector } from "../transform/projection.ts";
import type { View } from "../view.ts";
import { BLEED, searchRangeOf } from "./buffer.ts";
import { isTooSmall } from "./candidates/label-geometry.ts";
import { Obstacles } from "./collision/obstacles.ts";
import { resolveImageCollisions } from "./collision/resolve-image.ts";
import { resolveTileCollisions } from "./collision/resolve-tile.ts";
import { displacementGridFor, thinningGridFor, type ThinningGrid } from "./collision/thinning-grid.ts";
import { drawLabel } from "./draw.ts";
import type { Labeller } from "./labeller.ts";
import { tieBreakOf, type LabelRequest } from "./request.ts";
import { labelSpaceOf, toLabelSpace, type LabelSpace } from "./space.ts";

const MAX_REQUESTS = 500_000;

const envelope = emptyEnvelope();
const shapes = new Shapes();

/** Collects the label requests and obstacles of all the layers of one view. */
export class LabelCollector {
  private readonly space: LabelSpace;
  private readonly labellers: readonly Labeller[];
  private readonly requests: LabelRequest[] = [];
  private readonly thinningGrids: Map<Labeller, ThinningGrid> = new Map();
  private readonly displacementGrids: Map<Labeller, ThinningGrid> = new Map();
  private readonly obstacles: Obstacles;
  private layer: number = 0;
  private serial: number = 0;

  constructor(view: View, labellers: readonly Labeller[]) {
    this.space = labelSpaceOf(view, labellers);
    this.labellers = labellers;
    this.obstacles = new Obstacles(this.space);
  }

  nextLayer(): void {
    this.layer++;
  }

  /** Requests a label for a feature. `bounds` is a box around the geometry, in the view's pixels. */
  request(
    labeller: Labeller,
    feature: Feature,
    geometry: () => Geometry | null,
    bounds: Readonly<Envelope>,
    projector: Projector,
    opacity: number,
  ): void {
    const text = labeller.text(feature);
    if (text === undefined || isTooSmall(labeller, bounds)) return;
    const { space } = this;
    const { isPointLayer, options } = labeller;
    // A reprojected point has bounds with some slack, so its exact position is computed here.
    const extent =
      isPointLayer && (bounds[0] < bounds[2] || bounds[1] < bounds[3]) ? projectPoint(geometry(), projector) : bounds;
    if (!extent) return;
    const { seamless } = space.view;
    const request: LabelRequest = {
      labeller,
      feature,
      geometry,
      projector,
      opacity,
      text,
      x: toLabelSpace(extent[0], space.x),
      y: toLabelSpace(extent[1], space.y),
      box: seamless ? this.searchBoxOf(labeller, feature, text, extent) : space.frame,
      priority: labeller.priority.at(feature),
      tieBreak: seamless ? tieBreakOf(this.layer, text, feature.envelope(envelope)) : 0,
      serial: this.serial++,
      isFixed: false,
    };
    if (seamless && labeller.limits.displacementCell > 0) this.limitDisplacement(request, extent);
    if (isPointLayer && options.conflictResolution && options.spaceAround >= 0) {
      let grid = this.thinningGrids.get(labeller);
      if (!grid) this.thinningGrids.set(labeller, (grid = thinningGridFor(labeller, seamless)));
      grid.add(request);
    } else if (this.requests.push(request) > MAX_REQUESTS) {
      throw new InputError(`over ${MAX_REQUESTS} features ask for a label in one image: limit the rule by scale`, {
        fault: "limit",
      });
    }
  }

  /** Keeps labels off `graphic` at the centre of each shape, or else off the shapes grown by `buffer`. */
  addObstacle(featureShapes: Shapes, buffer: number, graphic?: PlacedGraphic): void {
    if (graphic) this.obstacles.addGraphics(featureShapes, graphic);
    else this.obstacles.addShapes(featureShapes, buffer);
  }

  /** Resolves the collisions among all requests, and draws the labels that remain. */
  async draw(surface: Surface, timeSlice: TimeSlice): Promise<void> {
    const { requests, space, obstacles } = this;
    for (const [labeller, grid] of this.thinningGrids) {
      // A displaceable label may find room even if a better label has the same point, so it is not thinned out.
      const displaceable = this.displacementGrids.get(labeller)?.requests();
      for (const request of grid.requests()) if (!displaceable || request.isFixed) requests.push(request);
      for (const request of displaceable ?? []) requests.push(request);
    }
    if (requests.length === 0) return;
    const labels = space.view.seamless
      ? resolveTileCollisions(requests, obstacles, space, searchRangeOf(this.labellers))
      : resolveImageCollisions(requests, obstacles, space);
    for (const label of labels) {
      drawLabel(label, surface, space);
      if (timeSlice.isOver()) await timeSlice.pause();
    }
  }

  /**
   * Lets only the best few requests of each cell be displaced. A feature larger than a cell is exempt, because some of
   * its tiles would not read the other requests of its cell.
   */
  private limitDisplacement(request: LabelRequest, extent: Readonly<Envelope>): void {
    const { labeller } = request;
    if (toLabelSpace(Math.max(extent[2] - extent[0], extent[3] - extent[1]), 0) > labeller.limits.displacementCell)
      return;
    let grid = this.displacementGrids.get(labeller);
    if (!grid) this.displacementGrids.set(labeller, (grid = displacementGridFor(labeller)));
    const evicted = grid.add(request);
    if (evicted) evicted.isFixed = true;
  }

  /**
   * Returns a box around all that a request's labels could cover in a tile, without laying out the text. The tighter
   * the box, the fewer labels are laid out only to prove irrelevant.
   */
  private searchBoxOf(
    { limits, font, haloRadius }: Labeller,
    feature: Feature,
    text: string,
    extent: Readonly<Envelope>,
  ): Envelope {
    const { space } = this;
    const typesetter = limits.bufferPerWidth > 0 && font.at(feature);
    const width = typesetter ? typesetter.maxSingleLineWidth(text) + 2 * haloRadius.at(feature) : Infinity;
    const x =
      limits.buffer.x - Math.max(0, limits.maxSize.x - width) * limits.bufferPerWidth + limits.groupOverrun + BLEED;
    const y = limits.buffer.y + limits.groupOverrun + BLEED;
    return [extent[0] + space.x - x, extent[1] + space.y - y, extent[2] + space.x + x, extent[3] + space.y + y];
  }
}

function projectPoint(point: Geometry | null, projector: Projector): Envelope | undefined {
  if (point) projector.project(point, shapes.clear());
  const [x, y] = shapes.points.xy;
  return point && shapes.points.length > 0 ? [x, y, x, y] : undefined;
}
