// The transform from source coordinates to a view's pixels where x and y are independent of each other: a scale and a
// shift, with the Mercator formula for y if degrees are drawn in Web Mercator. The kernels apply the same transform.
import { EARTH_RADIUS, HALF_WORLD } from "../../crs/crs.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { Kernels } from "../surface/load-kernels.ts";
import type { View } from "../view.ts";
import { latitudeAt, northing } from "./mercator.ts";

export class PixelTransform {
  readonly geographic: boolean;
  readonly mercator: boolean;
  /** The size of a pixel in source units, on the equator. */
  readonly pixelX: number;
  readonly pixelY: number;
  private readonly shift: number;
  /** Pixels per source unit. In Mercator, `scaleY` is pixels per unit of `northing`. */
  private readonly scaleX: number;
  private readonly scaleY: number;
  private readonly worldX: number;
  private readonly worldY: number;

  /** `shift` moves the data east, in source units, to a copy of the world. */
  constructor(view: View, geographic: boolean, mercator: boolean, shift: number) {
    const unit = mercator ? HALF_WORLD / 180 : 1;
    this.geographic = geographic;
    this.mercator = mercator;
    this.pixelX = view.resolutionX / unit;
    this.pixelY = view.resolutionY / unit;
    this.shift = shift;
    this.scaleX = unit / view.resolutionX;
    this.scaleY = (mercator ? EARTH_RADIUS : 1) / view.resolutionY;
    this.worldX = view.worldX;
    this.worldY = view.worldY;
  }

  // The view's corner is subtracted last, so that all tiles round a vertex the same way.
  toX(x: number): number {
    return (x + this.shift) * this.scaleX - this.worldX;
  }

  toY(y: number): number {
    return -(this.mercator ? northing(y) : y) * this.scaleY - this.worldY;
  }

  /** Converts a box in pixels to source coordinates. */
  toSource(window: Readonly<Envelope>): Envelope {
    const west = (window[0] + this.worldX) / this.scaleX - this.shift;
    const east = (window[2] + this.worldX) / this.scaleX - this.shift;
    const south = -(window[3] + this.worldY) / this.scaleY;
    const north = -(window[1] + this.worldY) / this.scaleY;
    return this.mercator ? [west, latitudeAt(south), east, latitudeAt(north)] : [west, south, east, north];
  }

  /** Makes the kernels use this transform. Their output is correct only within `sourceWindow`. */
  configureKernels(kernels: Kernels, sourceWindow: Readonly<Envelope>): void {
    const { geographic, mercator, shift, scaleX, scaleY, worldX, worldY, pixelX, pixelY } = this;
    kernels.setTransform(geographic, mercator, shift, scaleX, scaleY, worldX, worldY, pixelX, pixelY);
    kernels.setWindow(sourceWindow[0], sourceWindow[1], sourceWindow[2], sourceWindow[3]);
  }
}
