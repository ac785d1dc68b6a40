// Converts lines and rings from source coordinates to degrees, where they can be clipped. Segments that are straight in
// a projected source are curves in degrees, so they are halved until they are within a tolerance.
import {
  isOnDateline,
  joinRings,
  ringsOf,
  splitIntoLaps,
  unwrapGeometry,
  wrapLongitude,
} from "../../../crs/dateline.ts";
import { RADIANS } from "../../../crs/datum.ts";
import type { Ring } from "../../../crs/rings.ts";
import type { Lines, Polygon } from "../../../geometry/geometry.ts";
import type { Reprojection } from "../reproject/reprojection.ts";

/** A longer segment is always halved, because it may be an S whose midpoint lies on its chord. */
const MAX_STEP_DEGREES = 2;
const MAX_HALVINGS = 30;
/** The most vertices that one segment can gain, since coordinates far off the map can make the formulas erratic. */
const MAX_ADDED_VERTICES = 8192;

/**
 * Returns the lines or rings of a geometry in the source projection's degrees, with continuous longitudes. Curves are
 * followed to within `tolerance` degrees.
 */
export function toDegrees(geometry: Lines | Polygon, reprojection: Reprojection, tolerance: number): Ring[] {
  const { halfExtent } = reprojection.sourceMesh.exact;
  if (reprojection.fromDegrees) return ringsOf(unwrapGeometry(geometry), halfExtent).map(clampToGlobe);
  const rings = ringsOf(geometry, halfExtent).map((ring) => unproject(ring, reprojection, tolerance));
  if (geometry.type !== "Polygon")
    return rings.flatMap(({ xy }) => splitIntoLaps(xy).map((lap) => ({ xy: lap, cuts: [] })));
  return rings.length > 0 && rings[0].xy.length > 0 ? ringsOf(joinRings(rings.map(closed))) : [];
}

function clampToGlobe(ring: Ring): Ring {
  const { xy } = ring;
  for (let i = 0; i < xy.length; i += 2) {
    if (isOnDateline(xy[i])) xy[i] = Math.sign(xy[i]) * 180;
    xy[i + 1] = Math.max(-90, Math.min(90, xy[i + 1]));
  }
  return ring;
}

/** Closes a ring again, in case its first vertex could not be unprojected. */
function closed(ring: Ring): Ring {
  const { xy, cuts } = ring;
  if (xy.length === 0 || xy[1] === xy.at(-1)) return ring;
  const last = xy[xy.length - 2];
  xy.push(last + wrapLongitude(xy[0] - last), xy[1]);
  cuts.push(0);
  return ring;
}

function unproject({ xy, cuts }: Ring, { operation, sourceMesh }: Reprojection, tolerance: number): Ring {
  const { source: projection, target } = operation;
  const longest = MAX_STEP_DEGREES * sourceMesh.exact.degree;
  // If meridians converge on the map as they do on the globe, an error in longitude matters less near the poles.
  const converges = target.worldWidth === undefined && !target.domain.hasEdges;
  const ring: Ring = { xy: [], cuts: [] };
  const point = new Float64Array(2);
  let budget = 0;
  let allowed = tolerance;

  function add(longitude: number, latitude: number, cut: number): void {
    const last = ring.xy.at(-2) ?? longitude;
    ring.xy.push(longitude + 360 * Math.round((last - longitude) / 360), latitude);
    ring.cuts.push(cut);
  }

  /** Continues from the last vertex added, which is at (x0, y0) in the source. */
  function follow(x0: number, y0: number, x1: number, y1: number, cut: number, halvings: number): void {
    if (!projection.inverse(x1, y1, point)) return;
    const [longitude, latitude] = [point[0], point[1]];
    const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
    if (halvings > 0 && ring.xy.length > 0 && budget > 0 && projection.inverse(x, y, point)) {
      const [west, south] = [ring.xy[ring.xy.length - 2], ring.xy[ring.xy.length - 1]];
      const eastDeviation = wrapLongitude(point[0] - west) - wrapLongitude(longitude - west) / 2;
      const weight = converges ? Math.cos(Math.min(Math.abs(south), Math.abs(latitude)) * RADIANS) : 1;
      const deviation = Math.abs(eastDeviation) * weight + Math.abs(point[1] - (south + latitude) / 2);
      if (deviation > allowed || Math.abs(x1 - x0) + Math.abs(y1 - y0) > longest) {
        budget--;
        follow(x0, y0, x, y, cut, halvings - 1);
        return follow(x, y, x1, y1, cut, halvings - 1);
      }
    }
    add(longitude, latitude, cut);
  }

  for (let i = 0, from = 0; i < xy.length; i += 2) {
    const before = ring.cuts.length;
    // A segment that uses up its vertices is redone with a larger tolerance, so that it is not left with a crude end.
    for (const slack of [1, 16, 256]) {
      if (ring.cuts.length > before) [ring.xy.length, ring.cuts.length] = [before * 2, before];
      budget = MAX_ADDED_VERTICES;
      allowed = tolerance * slack;
      follow(xy[from], xy[from + 1], xy[i], xy[i + 1], cuts[i / 2], MAX_HALVINGS);
      if (budget > 0) break;
    }
    if (ring.cuts.length > before) from = i;
  }
  return ring;
}
