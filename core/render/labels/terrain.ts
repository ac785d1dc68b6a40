import type { Envelope } from "../../geometry/envelope.ts";
import { simpleParts, type Geometry } from "../../geometry/geometry.ts";
import { Shapes, type Path } from "../../geometry/path.ts";
import type { Projector } from "../transform/projection.ts";
import { Area, momentsOf } from "./area.ts";
import { clipLine, clipRing } from "./clip.ts";
import type { Labeller } from "./labeller.ts";
import type { Offer } from "./offer.ts";
import { staged, type Stage } from "./stage.ts";
import { Track } from "./track.ts";

/** What a label is placed on. */
export interface Terrain {
  readonly points: readonly (readonly [number, number])[];
  readonly tracks: readonly Track[];
  readonly areas: readonly Area[];
}

const NO_TERRAIN: Terrain = { points: [], tracks: [], areas: [] };
/** A geometry of more vertices lies in many tiles, and is not projected again for each. */
const LARGE = 2000;
const KEPT_PER_GEOMETRY = 4;
/** No label fits on a line or in a polygon that is smaller each way, in pixels. */
export const SPECK: number = 2;

const shapes = new Shapes();
const projected = new WeakMap<Geometry, Map<string, Terrain>>();

/** Whether a feature within these bounds is too small for a label that has to fit on it. */
export function isSpeck({ extent }: Labeller, bounds: Readonly<Envelope>): boolean {
  return extent.mustFit && bounds[2] - bounds[0] < SPECK / 2 && bounds[3] - bounds[1] < SPECK / 2;
}

/** The whole of a feature, on the stage. */
export function terrainOf({ labeller, geometry, projector, x, y }: Offer, stage: Stage): Terrain {
  if (labeller.isOfPoints) return { ...NO_TERRAIN, points: [[x, y]] };
  const whole = geometry();
  if (!whole) return NO_TERRAIN;
  const key = stage.view.seamless ? keyOf(whole, projector, stage) : undefined;
  const known = key && projected.get(whole)?.get(key);
  if (known) return known;

  projector.project(whole, shapes.clear());
  const terrain = {
    points: runsOnStage(shapes.points, stage).flatMap(pairsOf),
    tracks: runsOnStage(shapes.lines, stage).flatMap((xy) => trackOf(xy, 0)),
    areas: areasOf(shapes.polygons, stage),
  };
  if (key) {
    const kept = projected.get(whole) ?? new Map<string, Terrain>();
    if (kept.size === KEPT_PER_GEOMETRY) kept.clear();
    projected.set(whole, kept.set(key, terrain));
  }
  return terrain;
}

/** Tells the zooms of a large geometry apart, and the copies of the world by where its first vertex lands. */
function keyOf(geometry: Geometry, projector: Projector, stage: Stage): string | undefined {
  const parts = simpleParts(geometry);
  if (parts.reduce((count, { xy }) => count + xy.length / 2, 0) < LARGE) return undefined;
  projector.project({ type: "Point", xy: parts[0].xy.subarray(0, 2) }, shapes.clear());
  const [first] = runsOnStage(shapes.points, stage);
  return first && `${stage.view.crs.id} ${stage.view.resolutionX} ${first[0]} ${first[1]}`;
}

/** The part that shows in an image. */
export function clipped({ points, tracks, areas }: Terrain, frame: Envelope): Terrain {
  return {
    points: points.filter(([x, y]) => holds(frame, [x, y, x, y])),
    tracks: tracks.flatMap(({ xy, outside }) => clipLine(xy, frame).flatMap((piece) => trackOf(piece, outside))),
    areas: areas.flatMap((area) => {
      const visible = holds(frame, area.box) ? area : new Area(area.rings.map((ring) => clipRing(ring, frame)));
      return visible.rings[0].length > 0 ? visible : [];
    }),
  };
}

/** With the rings of its polygons in their place. */
export function outlined(terrain: Terrain): Terrain {
  if (terrain.areas.length === 0) return terrain;
  const outsideOf = (ring: Float64Array, index: number): number =>
    momentsOf(ring, ring[0], ring[1])[0] > 0 === (index === 0) ? 1 : -1;
  const rings = terrain.areas.flatMap((area) =>
    area.rings.flatMap((ring, index) => trackOf(ring, outsideOf(ring, index))),
  );
  return { points: terrain.points, tracks: [...terrain.tracks, ...rings], areas: [] };
}

export function holds(outer: Readonly<Envelope>, inner: Readonly<Envelope>): boolean {
  return outer[0] <= inner[0] && outer[1] <= inner[1] && outer[2] >= inner[2] && outer[3] >= inner[3];
}

export function runsOnStage(path: Path, stage: Stage): Float64Array[] {
  const runs: Float64Array[] = [];
  for (let run = 0; run < path.runs; run++) {
    const xy = path.xy.slice(path.start(run) * 2, path.ends[run] * 2);
    for (let i = 0; i < xy.length; i++) xy[i] = staged(xy[i], i % 2 === 0 ? stage.x : stage.y);
    runs.push(xy);
  }
  return runs;
}

export function areasOf(polygons: Path, stage: Stage): Area[] {
  const groups: Float64Array[][] = [];
  for (const [run, ring] of runsOnStage(polygons, stage).entries()) {
    if (polygons.holes[run]) groups.at(-1)?.push(ring);
    else groups.push([ring]);
  }
  return groups.map((rings) => new Area(rings));
}

function trackOf(xy: Float64Array, outside: number): Track[] {
  const track = xy.length >= 4 ? new Track(xy, outside) : undefined;
  return track && track.length > 0 ? [track] : [];
}

function pairsOf(xy: Float64Array): [number, number][] {
  return Array.from({ length: xy.length / 2 }, (_, i) => [xy[i * 2], xy[i * 2 + 1]]);
}
