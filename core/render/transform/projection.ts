import { InputError } from "../../base/errors.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Path, Shapes } from "../../geometry/path.ts";

/** Vertices nearer than this to the last one kept are dropped, in pixels. */
export const DECIMATION: number = 0.8;
/** The window that stands in where a caller passes none. */
export const EVERYWHERE: Readonly<Envelope> = [-Infinity, -Infinity, Infinity, Infinity];

/**
 * Takes a layer's geometry to a view's pixels, for one copy of a world that repeats. Which vertices it keeps
 * and adds depends on the geometry and the resolution alone, never on where the view is.
 */
export interface Projector {
  /**
   * Appends the geometry to `out`. With a `window` (in pixels), the result is only right inside it: what lies outside
   * may be dropped or cut short. Without one it is whole, as dashes and labels need it.
   */
  project(geometry: Geometry, out: Shapes, window?: Readonly<Envelope>): void;
  /** Sets `out` to a box in pixels that holds all that `project` could make of a geometry with this envelope. */
  pixelBounds(envelope: Readonly<Envelope>, out: Envelope): Envelope;
}

/** How a window of pixels around a view is filled from a layer. */
export interface Projection {
  /** What to ask the source for, in its own CRS. Empty where the window shows nothing of it. */
  readonly boxes: readonly Envelope[];
  /** See `Scan.wrapWidth`. */
  readonly wrapWidth: number | undefined;
  /** Source units that are nowhere more than a pixel. The same for all views of one resolution. */
  readonly unitsPerPixel: number;
  /** For degrees in Mercator: a pixel's width. Its height is that times the cosine of the latitude. */
  readonly unitsAcrossPixel?: number | undefined;
  /** One for each copy of the world that may show in the window, west to east. */
  readonly projectors: readonly Projector[];
  /** Those of them that can show a feature no wider than `wrapWidth`, where that is fewer. */
  readonly narrowProjectors?: readonly Projector[];
}

const MAX_WORLDS = 64;

export function checkWorldCopies(copies: number): void {
  if (copies <= MAX_WORLDS) return;
  const reason = `the view spans the world over ${MAX_WORLDS} times: is the bbox in the right CRS?`;
  throw new InputError(reason, { fault: "limit" });
}

/**
 * A box that only features wider than `wrapWidth` meet. It reaches back to the equator, since a ring that winds round
 * the world is filled from its own envelope to the pole.
 */
export function wideFeatureBox(degrees: Readonly<Envelope>): Envelope {
  return [Infinity, Math.min(0, degrees[1]), Infinity, Math.max(0, degrees[3])];
}

/**
 * Moves the vertices, from the `first` on, that lie where two copies of the world join to the nearest pixel's edge.
 * The copies are painted apart, and a pixel that each half covers would show as a hairline.
 */
export function snapToWorldEdge(path: Path, first: number, worldEdge: number): void {
  const { xy, length } = path;
  const edge = Math.round(worldEdge + 1e-4);
  for (let i = first * 2; i < length * 2; i += 2) if (Math.abs(xy[i] - worldEdge) < 0.06) xy[i] = edge;
}

/** Repeats the first vertex of the run that is being added to a path, unless the run ends there already. */
export function closeRing(path: Path): void {
  const { xy, length } = path;
  const first = path.start(path.runs);
  if (length === first) return;
  if (xy[first * 2] !== xy[length * 2 - 2] || xy[first * 2 + 1] !== xy[length * 2 - 1])
    path.add(xy[first * 2], xy[first * 2 + 1]);
}
