// Reprojects geometry to a view's pixels. A geometry that meets no edge of the map is transformed straight from its
// source coordinates. Any other is converted to degrees, unwrapped, clipped to what the target can show, and
// transformed from there.
import { HALF_WORLD } from "../../../crs/crs.ts";
import { degreesBeyondHorizon } from "../../../crs/projection.ts";
import { emptyEnvelope, envelopeOf, expandToVertices, type Envelope } from "../../../geometry/envelope.ts";
import type { Geometry, Lines, Polygon } from "../../../geometry/geometry.ts";
import { outlineIndexOf } from "../../../geometry/outline-index.ts";
import type { Path, Shapes } from "../../../geometry/path.ts";
import type { View } from "../../view.ts";
import { clipToDomain } from "../clip/clip-to-domain.ts";
import { snapToWorldEdge, type Projector } from "../projection.ts";
import { VISIBLE } from "./mesh.ts";
import { OutlineProjector } from "./outline-projector.ts";
import { PointProjector } from "./point-projector.ts";
import type { Reprojection } from "./reprojection.ts";

/**
 * The error allowed when a segment is converted to degrees, in pixels. It is small because the target may magnify it.
 */
const UNPROJECT_ERROR = 0.05;

export class MeshProjector implements Projector {
  private readonly reprojection: Reprojection;
  private readonly view: View;
  private readonly pointProjector: PointProjector;
  private readonly sourceOutlines: OutlineProjector;
  private readonly clippedOutlines: OutlineProjector;
  /** The world pixel at the view's left edge, for this copy of the world. */
  private readonly left: number;
  /** `UNPROJECT_ERROR` in degrees. */
  private readonly tolerance: number;
  private readonly envelope: Envelope = emptyEnvelope();
  private readonly pixels: Envelope = emptyEnvelope();

  /** `shift` moves the map east, in its own units, to a copy of the world. */
  constructor(reprojection: Reprojection, view: View, shift: number) {
    this.reprojection = reprojection;
    this.view = view;
    this.left = view.worldX - shift / view.resolutionX;
    this.pointProjector = new PointProjector(reprojection.sourceMesh, view);
    this.sourceOutlines = new OutlineProjector(this.pointProjector, this.left, view.worldY);
    this.clippedOutlines = new OutlineProjector(
      new PointProjector(reprojection.degreeMesh, view),
      this.left,
      view.worldY,
    );
    this.tolerance = (UNPROJECT_ERROR * this.pointProjector.pixel * view.crs.metresPerUnit * 180) / HALF_WORLD;
  }

  pixelBounds(envelope: Readonly<Envelope>, out: Envelope): Envelope {
    if (!this.boundWithoutClipping(envelope, out)) this.pointProjector.toPixels(this.reprojection.world, out);
    for (let side = 0; side < 4; side++) out[side] -= side & 1 ? this.view.worldY : this.left;
    return out;
  }

  project(geometry: Geometry, out: Shapes, window?: Readonly<Envelope>): void {
    switch (geometry.type) {
      case "Point":
      case "MultiPoint":
        return this.projectPoints(geometry.xy, out.points);
      case "LineString":
      case "MultiLineString":
        return this.projectOutline(geometry, out.lines, window);
      case "Polygon":
        return this.projectOutline(geometry, out.polygons, window);
      default:
        for (const part of geometry.parts) this.project(part, out, window);
    }
  }

  private projectPoints(xy: Float64Array, path: Path): void {
    const { pointProjector } = this;
    for (let i = 0; i < xy.length; i += 2) {
      if (pointProjector.project(xy[i], xy[i + 1]) === VISIBLE)
        path.add(pointProjector.x - this.left, pointProjector.y - this.view.worldY);
    }
    path.endRun();
  }

  private projectOutline(geometry: Lines | Polygon, path: Path, window: Readonly<Envelope> | undefined): void {
    const { envelope, reprojection } = this;
    const corners = outlineIndexOf(geometry)?.runs ?? geometry.xy;
    envelope[0] = envelope[1] = Infinity;
    envelope[2] = envelope[3] = -Infinity;
    expandToVertices(envelope, corners, 0, corners.length / 2);
    if (this.boundWithoutClipping(envelope, this.pixels)) return this.sourceOutlines.project(geometry, path, window);
    const first = path.length;
    for (const part of clipToDomain(geometry, reprojection, this.tolerance)) {
      if (!this.isBehindHorizon(part)) this.clippedOutlines.project(part, path, window);
    }
    if (geometry.type !== "Polygon" || reprojection.operation.target.worldWidth === undefined) return;
    for (const side of [0, 2])
      snapToWorldEdge(path, first, reprojection.world[side] / this.view.resolutionX - this.left);
  }

  /** Sets `pixels` to the world pixels that an envelope covers. Returns false if its geometry may need clipping. */
  private boundWithoutClipping(envelope: Readonly<Envelope>, pixels: Envelope): boolean {
    const mayCrossDateline = this.reprojection.fromDegrees && envelope[2] - envelope[0] > 180;
    return !mayCrossDateline && this.pointProjector.pixelBounds(envelope, pixels);
  }

  /**
   * Whether a part is wholly behind the horizon, by 16 by 16 samples. It would fill nothing, but leave a label or a
   * mark on the horizon.
   */
  private isBehindHorizon(part: Lines | Polygon): boolean {
    const { domain } = this.reprojection.operation.target;
    if (!domain.horizon) return false;
    const [west, south, east, north] = envelopeOf(part);
    const [across, up] = [(east - west) / 16, (north - south) / 16];
    for (let cell = 0; cell < 256; cell++) {
      const beyond = degreesBeyondHorizon(
        domain,
        west + ((cell & 15) + 0.5) * across,
        south + ((cell >> 4) + 0.5) * up,
      );
      if (beyond < Math.hypot(across, up) / 2) return false;
    }
    return true;
  }
}
