// Keeps labels off the features of symbolizers that have the vendor option `labelObstacle`.
import { clipSegment } from "../../../geometry/clip.ts";
import { envelopesIntersect, growEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import { Path, type Shapes } from "../../../geometry/path.ts";
import type { PlacedGraphic } from "../../symbols/graphics/placed-graphic.ts";
import { centresOf } from "../../symbols/renderers/centres.ts";
import type { Candidate } from "../candidates/anchor.ts";
import { polygonsInLabelSpace, runsInLabelSpace } from "../candidates/label-geometry.ts";
import { MeasuredPolygon } from "../candidates/measured-polygon.ts";
import { boxOfGraphic } from "../candidates/shaped-label.ts";
import { toLabelSpace, type LabelSpace } from "../space.ts";
import { areNear, CollisionIndex } from "./collision-index.ts";

interface Obstacle {
  readonly box: Envelope;
  /** Whether the obstacle comes within `padding` pixels of a box. */
  meets(box: Envelope, padding: number): boolean;
}

const centres = new Path();

export class Obstacles {
  private readonly space: LabelSpace;
  private index: CollisionIndex<Obstacle> | undefined = undefined;

  constructor(space: LabelSpace) {
    this.space = space;
  }

  /** Adds a graphic at the centre of each shape. */
  addGraphics(shapes: Shapes, graphic: PlacedGraphic): void {
    const { xy, length } = centresOf(shapes, centres);
    for (let i = 0; i < length * 2; i += 2) {
      const box = boxOfGraphic(graphic, toLabelSpace(xy[i], this.space.x), toLabelSpace(xy[i + 1], this.space.y));
      this.add({ box, meets: (other, padding) => areNear(box, other, padding) });
    }
  }

  /** Adds lines and polygon outlines, widened by `buffer` on each side, and the interiors of polygons. */
  addShapes({ lines, polygons }: Shapes, buffer: number): void {
    for (const xy of [...runsInLabelSpace(lines, this.space), ...runsInLabelSpace(polygons, this.space)]) {
      for (let i = 2; i < xy.length; i += 2) {
        const [x0, y0, x1, y1] = [xy[i - 2], xy[i - 1], xy[i], xy[i + 1]];
        const box = growEnvelope([Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)], buffer);
        this.add({
          box,
          meets: (other, padding) => clipSegment(xy, i - 2, growEnvelope(other, buffer + padding)) !== undefined,
        });
      }
    }
    for (const polygon of polygonsInLabelSpace(polygons, this.space)) this.addInside(polygon);
  }

  /** Whether an obstacle comes within `padding` pixels of a candidate. */
  blocks({ box, boxes }: Candidate, padding: number): boolean {
    return (
      this.index?.some(box, Math.max(0, padding), (obstacle) => boxes.some((part) => obstacle.meets(part, padding))) ??
      false
    );
  }

  private addInside(polygon: MeasuredPolygon): void {
    this.add({
      box: polygon.box,
      meets: (other) => polygon.contains((other[0] + other[2]) / 2, (other[1] + other[3]) / 2),
    });
  }

  private add(obstacle: Obstacle): void {
    if (envelopesIntersect(obstacle.box, this.space.window))
      (this.index ??= new CollisionIndex(this.space.window)).add(obstacle);
  }
}
