// The interfaces that both ways of transforming geometry implement (see create-projection.ts), and their shared rules.
import { InputError } from "../../base/errors.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Path, Shapes } from "../../geometry/path.ts";

/**
 * Decimation drops a vertex that is within this many pixels of the last kept vertex in both x and y. It never drops
 * points, the ends of a line or of a cut edge, or any vertex of a very short line or ring. A ring that would collapse
 * is decimated again more finely.
 */
export const DECIMATION: number = 0.8;
/** The window that stands in where a caller passes none. */
export const EVERYWHERE: Readonly<Envelope> = [-Infinity, -Infinity, Infinity, Infinity];

/**
 * Transforms a layer's geometry to a view's pixels, for one copy of the world. It decimates, and adds vertices where a
 * segment becomes a curve. Inside the window, the result depends only on the geometry and the resolution, so
 * neighbouring tiles agree.
 */
export interface Projector {
  /**
   * Appends the geometry to `out`. With a `window` (in pixels), the result is correct only inside the window: outside
   * it, rings may be dropped and runs of vertices replaced by straight segments. Dashes and labels need the whole
   * geometry, so they pass no window.
   */
  project(geometry: Geometry, out: Shapes, window?: Readonly<Envelope>): void;
  /** Sets `out` to a box in pixels that contains the result of `project` for any geometry with this envelope. */
  pixelBounds(envelope: Readonly<Envelope>, out: Envelope): Envelope;
}

/** What to read from a layer to fill a window of pixels, and how to transform it. */
export interface Projection {
  /** The boxes to query the source for, in its own CRS. The list is empty if the window shows none of the source. */
  readonly boxes: readonly Envelope[];
  /** See `Scan.wrapWidth`. */
  readonly wrapWidth: number | undefined;
  /** A length in source units that is nowhere more than a pixel. It is the same for all views of one resolution. */
  readonly unitsPerPixel: number;
  /** A pixel's width, if degrees are drawn in Web Mercator. Its height is that times the cosine of the latitude. */
  readonly unitsAcrossPixel?: number | undefined;
  /** One projector for each copy of the world that may show in the window, from west to east. */
  readonly projectors: readonly Projector[];
  /** The projectors that are enough for a feature no wider than `wrapWidth`. Default: `projectors`. */
  readonly narrowProjectors?: readonly Projector[];
}

const MAX_WORLDS = 64;

export function checkWorldCopies(copies: number): void {
  if (copies <= MAX_WORLDS) return;
  const reason = `the view spans the world over ${MAX_WORLDS} times: is the bbox in the right CRS?`;
  throw new InputError(reason, { fault: "limit" });
}

/**
 * Returns a query box that only features wider than `wrapWidth` meet. It extends to the equator, because a ring that
 * goes round the world is filled from its own envelope to the pole.
 */
export function wideFeatureBox(degrees: Readonly<Envelope>): Envelope {
  return [Infinity, Math.min(0, degrees[1]), Infinity, Math.max(0, degrees[3])];
}

/**
 * Snaps the vertices that lie on the edge between two copies of the world to a pixel boundary, from vertex `first` on.
 * The copies are painted separately, so a pixel that each covers by half would show as a hairline.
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
