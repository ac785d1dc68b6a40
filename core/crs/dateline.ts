// Unwraps geometry in degrees that crosses the dateline (the antimeridian), so that its longitudes are continuous.
// docs/projections.md has the rules for which segments count as crossing.
import { linesOf } from "../geometry/build.ts";
import { runsOf, type Lines, type Polygon } from "../geometry/geometry.ts";
import { closeOverPole, poleNearest, polygonOfRings, turnsOf, type Ring } from "./rings.ts";

/** The tolerance in degrees. Real files hold 179.99999999999994 and 180.00000000000006 for 180. */
const ROUNDING = 1e-6;

export function isOnDateline(longitude: number): boolean {
  return Math.abs(Math.abs(longitude) - 180) < ROUNDING;
}

/** Brings a longitude into the range -180 to 180. Both -180 and 180 are returned unchanged. */
export function wrapLongitude(longitude: number): number {
  return Math.abs(longitude) <= 180 + ROUNDING ? longitude : longitude - 360 * Math.round(longitude / 360);
}

/**
 * Makes longitudes continuous across the dateline, so they may pass ±180. A ring that winds round the world is closed
 * over the nearer pole. Returns the same object if no segment crosses.
 */
export function unwrapGeometry(geometry: Lines | Polygon): Lines | Polygon {
  if (!crossesDateline(geometry)) return geometry;
  const isRing = geometry.type === "Polygon";
  const rings = ringsOf(geometry).map(({ xy, cuts }) => ({ xy: unwrapRun(xy, isRing), cuts }));
  return isRing ? joinRings(rings) : linesOf(rings.flatMap(({ xy }) => splitIntoLaps(xy)));
}

/** Copies a geometry's lines or rings, dropping vertices that are NaN or beyond ±`limit`. Rings are closed. */
export function ringsOf(geometry: Lines | Polygon, limit: number = Number.MAX_VALUE): Ring[] {
  const cuts = geometry.type === "Polygon" ? geometry.cuts : undefined;
  let vertex = 0;
  return runsOf(geometry).map((run) => {
    const ring: Ring = { xy: [], cuts: [] };
    for (let i = 0; i < run.length; i += 2, vertex++) {
      if (!(Math.abs(run[i]) <= limit && Math.abs(run[i + 1]) <= limit)) continue;
      ring.xy.push(run[i], run[i + 1]);
      ring.cuts.push(cuts ? cuts[vertex] : 0);
    }
    const { xy } = ring;
    if (geometry.type === "Polygon" && (xy[0] !== xy.at(-2) || xy[1] !== xy.at(-1))) {
      xy.push(xy[0], xy[1]);
      ring.cuts.push(0);
    }
    return ring;
  });
}

/** Builds a polygon from unwrapped rings, and moves the holes into the same copy of the world as the shell. */
export function joinRings(rings: readonly Ring[]): Polygon {
  const pole = poleNearest(rings.find((ring) => turnsOf(ring) !== 0) ?? rings[0]);
  const [shell, ...holes] = rings.map((ring) => (turnsOf(ring) === 0 ? ring : closeOverPole(ring, pole)));
  moveNear(shell.xy, 0);
  const middle = middleOf(shell.xy);
  for (const hole of holes) moveNear(hole.xy, middle);
  return polygonOfRings([shell, ...holes]);
}

function crossesDateline({ type, xy, ends }: Lines | Polygon): boolean {
  for (let run = 0, first = 0; run < (ends ? ends.length : 1); run++) {
    const end = ends ? ends[run] * 2 : xy.length;
    for (let i = first + 2; i < end; i += 2) {
      if (Math.abs(xy[i] - xy[i - 2]) > 180 && isCrossing(xy, i, first, end, type === "Polygon")) return true;
    }
    first = end;
  }
  return false;
}

/**
 * Whether a segment that spans over 180 degrees of longitude crosses the dateline. The segment ends at `xy[to]`, and
 * its line or ring runs from `xy[first]` up to `xy[end]`.
 */
function isCrossing(xy: ArrayLike<number>, to: number, first: number, end: number, isRing: boolean): boolean {
  const [x0, x1] = [xy[to - 2], xy[to]];
  const step = Math.abs(x1 - x0);
  // No convention puts longitudes this far apart, so one of the vertices is a mistake.
  if (!(step <= 720)) return false;
  if (Math.abs(step - 360) > 2 * ROUNDING) return !((isOnDateline(x0) || isOnDateline(x1)) && step < 270);

  // The segment spans exactly 360 degrees. If a neighbouring segment runs along the same meridian, it is the side of a
  // band round the world. Otherwise its ends are one point, written as both -180 and 180.
  const before = to - 4 >= first ? xy[to - 4] : isRing ? xy[end - 4] : undefined;
  const after = to + 2 < end ? xy[to + 2] : isRing ? xy[first + 2] : undefined;
  if (before === undefined && after === undefined) return false;
  const isOn = (x: number | undefined, meridian: number): boolean =>
    x !== undefined && Math.abs(x - meridian) < ROUNDING;
  return !isOn(before, x0) && !isOn(after, x1);
}

function unwrapRun(xy: readonly number[], isRing: boolean): number[] {
  const unwrapped = [...xy];
  for (let i = 2, shift = 0; i < xy.length; i += 2) {
    const step = xy[i] - xy[i - 2];
    if (Math.abs(step) > 180 && isCrossing(xy, i, 0, xy.length, isRing)) shift -= 360 * Math.round(step / 360);
    unwrapped[i] += shift;
  }
  return unwrapped;
}

/** Splits a line that circles the world more than once, such as a satellite's track, at the dateline. */
export function splitIntoLaps(xy: number[]): number[][] {
  const [west, east] = rangeOf(xy);
  if (east - west <= 360 || east - west > 360 * xy.length) return [moveNear(xy, 0)];
  const lapOf = (x: number): number => Math.floor((x + 180) / 360);
  let lap = lapOf(xy[0]);
  const laps = [[xy[0] - lap * 360, xy[1]]];
  for (let i = 2; i < xy.length; i += 2) {
    while (lap !== lapOf(xy[i])) {
      const direction = Math.sign(lapOf(xy[i]) - lap);
      const fraction = (lap * 360 + direction * 180 - xy[i - 2]) / (xy[i] - xy[i - 2]);
      const y = xy[i - 1] + fraction * (xy[i + 1] - xy[i - 1]);
      laps[laps.length - 1].push(direction * 180, y);
      laps.push([-direction * 180, y]);
      lap += direction;
    }
    laps[laps.length - 1].push(xy[i] - lap * 360, xy[i + 1]);
  }
  return laps;
}

function rangeOf(xy: readonly number[]): [west: number, east: number] {
  let [west, east] = [Infinity, -Infinity];
  for (let i = 0; i < xy.length; i += 2) {
    west = Math.min(west, xy[i]);
    east = Math.max(east, xy[i]);
  }
  return [west, east];
}

function middleOf(xy: readonly number[]): number {
  const [west, east] = rangeOf(xy);
  return (west + east) / 2;
}

/** Moves a line or ring in place by a multiple of 360 degrees, as close as possible to a longitude. */
function moveNear(xy: number[], longitude: number): number[] {
  const shift = 360 * Math.round((longitude - middleOf(xy)) / 360);
  for (let i = 0; i < xy.length; i += 2) xy[i] += shift;
  return xy;
}
