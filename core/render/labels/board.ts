import { InputError } from "../../base/errors.ts";
import type { Pace } from "../../base/pace.ts";
import { emptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import { Shapes } from "../../geometry/path.ts";
import type { Feature } from "../../sources/source.ts";
import type { Surface } from "../surface/surface.ts";
import type { Emblem } from "../symbols/graphic.ts";
import type { Projector } from "../transform/projection.ts";
import type { View } from "../view.ts";
import { hopefuls, movers, type Crowd } from "./crowd.ts";
import type { Labeller } from "./labeller.ts";
import { Obstacles } from "./obstacles.ts";
import { meritOf, type Offer } from "./offer.ts";
import { paintLabel } from "./paint.ts";
import { BLEED, horizonOf } from "./reach.ts";
import { settleImage } from "./settle-image.ts";
import { settleTile } from "./settle-tile.ts";
import { staged, stageOf, type Stage } from "./stage.ts";
import { isSpeck } from "./terrain.ts";

const MAX_OFFERS = 500_000;

const envelope = emptyEnvelope();
const shapes = new Shapes();

/** Collects the labels of all the layers of one view, and paints those that find room. */
export class LabelBoard {
  private readonly stage: Stage;
  private readonly labellers: readonly Labeller[];
  private readonly offers: Offer[] = [];
  private readonly crowds: Map<Labeller, Crowd> = new Map();
  private readonly movers: Map<Labeller, Crowd> = new Map();
  private readonly obstacles: Obstacles;
  private layer: number = 0;
  private serial: number = 0;

  constructor(view: View, labellers: readonly Labeller[]) {
    this.stage = stageOf(view, labellers);
    this.labellers = labellers;
    this.obstacles = new Obstacles(this.stage);
  }

  nextLayer(): void {
    this.layer++;
  }

  /** `bounds` holds the geometry, in the view's pixels. */
  offer(
    labeller: Labeller,
    feature: Feature,
    geometry: () => Geometry | null,
    bounds: Readonly<Envelope>,
    projector: Projector,
    opacity: number,
  ): void {
    const text = labeller.text(feature);
    if (text === undefined || isSpeck(labeller, bounds)) return;
    const { stage } = this;
    const { isOfPoints, options } = labeller;
    const place =
      isOfPoints && (bounds[0] < bounds[2] || bounds[1] < bounds[3]) ? placeOf(geometry(), projector) : bounds;
    if (!place) return;
    const { seamless } = stage.view;
    const offer: Offer = {
      labeller,
      feature,
      geometry,
      projector,
      opacity,
      text,
      x: staged(place[0], stage.x),
      y: staged(place[1], stage.y),
      box: seamless ? this.hullOf(labeller, feature, text, place) : stage.frame,
      priority: labeller.priority.at(feature),
      merit: seamless ? meritOf(this.layer, text, feature.envelope(envelope)) : 0,
      serial: this.serial++,
      isPinned: false,
      sites: undefined,
    };
    if (seamless && labeller.extent.district > 0) this.limitMovers(offer, place);
    if (isOfPoints && options.conflictResolution && options.spaceAround >= 0) {
      let crowd = this.crowds.get(labeller);
      if (!crowd) this.crowds.set(labeller, (crowd = hopefuls(labeller, seamless)));
      crowd.add(offer);
    } else if (this.offers.push(offer) > MAX_OFFERS) {
      throw new InputError(`over ${MAX_OFFERS} features ask for a label in one image: limit the rule by scale`, {
        fault: "limit",
      });
    }
  }

  /** Keeps labels off a feature's paint, which lies `reach` around its shapes, or is `emblem` at its centres. */
  obstruct(painted: Shapes, reach: number, emblem?: Emblem): void {
    if (emblem) this.obstacles.addEmblems(painted, emblem);
    else this.obstacles.addShapes(painted, reach);
  }

  async paint(surface: Surface, pace: Pace): Promise<void> {
    const { offers, stage, obstacles } = this;
    for (const [labeller, crowd] of this.crowds) {
      // A label that may move aside has hope even on the very spot of a better one.
      const moving = this.movers.get(labeller)?.offers();
      for (const offer of crowd.offers()) if (!moving || offer.isPinned) offers.push(offer);
      for (const offer of moving ?? []) offers.push(offer);
    }
    if (offers.length === 0) return;
    const labels = stage.view.seamless
      ? settleTile(offers, obstacles, stage, horizonOf(this.labellers))
      : settleImage(offers, obstacles, stage);
    for (const label of labels) {
      paintLabel(label, surface, stage);
      if (pace.isDue()) await pace.pause();
    }
  }

  /** A feature that is larger than a district is in no throng, and not all of its tiles would know its neighbours. */
  private limitMovers(offer: Offer, place: Readonly<Envelope>): void {
    const { labeller } = offer;
    if (staged(Math.max(place[2] - place[0], place[3] - place[1]), 0) > labeller.extent.district) return;
    let crowd = this.movers.get(labeller);
    if (!crowd) this.movers.set(labeller, (crowd = movers(labeller)));
    const loser = crowd.add(offer);
    if (loser) loser.isPinned = true;
  }

  /** The tighter it is, the fewer labels are set only to find that they are out of the way. */
  private hullOf(
    { extent, lettering, haloRadius }: Labeller,
    feature: Feature,
    text: string,
    place: Readonly<Envelope>,
  ): Envelope {
    const { stage } = this;
    const letters = extent.leadPerWidth > 0 && lettering.at(feature);
    const width = letters ? letters.widthOfOneLine(text) + 2 * haloRadius.at(feature) : Infinity;
    const x = extent.lead.x - Math.max(0, extent.body.x - width) * extent.leadPerWidth + extent.borrow + BLEED;
    const y = extent.lead.y + extent.borrow + BLEED;
    return [place[0] + stage.x - x, place[1] + stage.y - y, place[2] + stage.x + x, place[3] + stage.y + y];
  }
}

function placeOf(point: Geometry | null, projector: Projector): Envelope | undefined {
  if (point) projector.project(point, shapes.clear());
  const [x, y] = shapes.points.xy;
  return point && shapes.points.length > 0 ? [x, y, x, y] : undefined;
}
