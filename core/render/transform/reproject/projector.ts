import { HALF_WORLD } from "../../../crs/crs.ts";
import { beyondHorizon } from "../../../crs/plane.ts";
import { coverVertices, emptyEnvelope, envelopeOf, type Envelope } from "../../../geometry/envelope.ts";
import type { Geometry, Lines, Polygon } from "../../../geometry/geometry.ts";
import { outlineIndexOf } from "../../../geometry/outline-index.ts";
import type { Path, Shapes } from "../../../geometry/path.ts";
import type { View } from "../../view.ts";
import { snapToJoin, type Projector } from "../projection.ts";
import { Locator } from "./locator.ts";
import { SHOWN } from "./mesh.ts";
import { piecesOf } from "./pieces.ts";
import type { Reprojection } from "./reprojection.ts";
import { Tracer } from "./tracer.ts";

/** The pixels by which a segment may stray on its way through degrees. Maps stretch those severalfold in places. */
const STRAY = 0.05;

/**
 * Geometry that meets no edge of the map goes straight to pixels. The rest goes by way of degrees, in which it is
 * unwrapped and cut to what the target can show.
 */
export class GeneralProjector implements Projector {
  private readonly reprojection: Reprojection;
  private readonly view: View;
  private readonly locator: Locator;
  private readonly direct: Tracer;
  private readonly ofPieces: Tracer;
  /** The world pixel at the view's left edge, for this copy of the world. */
  private readonly left: number;
  /** `STRAY` in degrees. */
  private readonly tolerance: number;
  private readonly envelope: Envelope = emptyEnvelope();
  private readonly pixels: Envelope = emptyEnvelope();

  /** `shift` moves the map east, in its own units, to a copy of the world. */
  constructor(reprojection: Reprojection, view: View, shift: number) {
    this.reprojection = reprojection;
    this.view = view;
    this.left = view.worldX - shift / view.resolutionX;
    this.locator = new Locator(reprojection.direct, view);
    this.direct = new Tracer(this.locator, this.left, view.worldY);
    this.ofPieces = new Tracer(new Locator(reprojection.ofPieces, view), this.left, view.worldY);
    this.tolerance = (STRAY * this.locator.pixel * view.crs.metresPerUnit * 180) / HALF_WORLD;
  }

  bound(envelope: Readonly<Envelope>, out: Envelope): Envelope {
    if (!this.isPlain(envelope, out)) this.locator.toPixels(this.reprojection.world, out);
    for (let side = 0; side < 4; side++) out[side] -= side & 1 ? this.view.worldY : this.left;
    return out;
  }

  project(geometry: Geometry, out: Shapes, window?: Readonly<Envelope>): void {
    switch (geometry.type) {
      case "Point":
      case "MultiPoint":
        return this.points(geometry.xy, out.points);
      case "LineString":
      case "MultiLineString":
        return this.outline(geometry, out.lines, window);
      case "Polygon":
        return this.outline(geometry, out.polygons, window);
      default:
        for (const part of geometry.parts) this.project(part, out, window);
    }
  }

  private points(xy: Float64Array, path: Path): void {
    const { locator } = this;
    for (let i = 0; i < xy.length; i += 2) {
      if (locator.find(xy[i], xy[i + 1]) === SHOWN) path.add(locator.x - this.left, locator.y - this.view.worldY);
    }
    path.endRun();
  }

  private outline(geometry: Lines | Polygon, path: Path, window: Readonly<Envelope> | undefined): void {
    const { envelope, reprojection } = this;
    const corners = outlineIndexOf(geometry)?.runs ?? geometry.xy;
    envelope[0] = envelope[1] = Infinity;
    envelope[2] = envelope[3] = -Infinity;
    coverVertices(envelope, corners, 0, corners.length / 2);
    if (this.isPlain(envelope, this.pixels)) return this.direct.trace(geometry, path, window);
    const first = path.length;
    for (const piece of piecesOf(geometry, reprojection, this.tolerance)) {
      if (!this.isBehind(piece)) this.ofPieces.trace(piece, path, window);
    }
    if (geometry.type !== "Polygon" || reprojection.route.target.period === undefined) return;
    for (const side of [0, 2]) snapToJoin(path, first, reprojection.world[side] / this.view.resolutionX - this.left);
  }

  private isPlain(envelope: Readonly<Envelope>, pixels: Envelope): boolean {
    const mayCrossDateline = this.reprojection.fromDegrees && envelope[2] - envelope[0] > 180;
    return !mayCrossDateline && this.locator.bound(envelope, pixels);
  }

  /** Such a piece would fill nothing, but would leave a label or a mark on the rim. */
  private isBehind(piece: Lines | Polygon): boolean {
    const { domain } = this.reprojection.route.target;
    if (!domain.horizon) return false;
    const [west, south, east, north] = envelopeOf(piece);
    const [across, up] = [(east - west) / 16, (north - south) / 16];
    for (let cell = 0; cell < 256; cell++) {
      const beyond = beyondHorizon(domain, west + ((cell & 15) + 0.5) * across, south + ((cell >> 4) + 0.5) * up);
      if (beyond < Math.hypot(across, up) / 2) return false;
    }
    return true;
  }
}
