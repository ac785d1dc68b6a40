import { Path } from "../../geometry/path.ts";
import type { Stencil } from "./artwork.ts";
import { checkRepeats } from "./dashes.ts";
import type { Emblem } from "./graphic.ts";
import { flatten } from "./outline.ts";
import type { DrawContext } from "./renderer.ts";
import { Stretches, windowOf } from "./stretches.ts";

/** A part of a line, from one vertex to a later one, that holds a whole number of marks. */
interface Leg {
  readonly start: number;
  readonly end: number;
  readonly count: number;
}

/** One run of a path, measured. */
interface Course {
  readonly xy: Float64Array;
  /** From its start to each vertex. */
  readonly distances: Float64Array;
  readonly legs: readonly Leg[];
}

/** Keeps rounding, which differs from tile to tile, from deciding how many marks fit. */
const TIE = 1e-6;
/** A ring stays open by this much, since a tile that sees only its two ends could not join them. */
const HAIR = 5e-7;

const figure = new Path();
const draped = new Path();

/** The length of line that one mark takes, in pixels. */
export function periodOf({ picture }: Emblem, { outline }: Stencil): number {
  return (outline.extent[2] - outline.extent[0]) * picture.height;
}

/**
 * `markAlongLine`: repeats a mark end to end and bends it with the line, as for waves and zigzags. Marks are squeezed,
 * to no less than `leastScale` of their length, so that one ends on a vertex wherever it can.
 */
export function drapeMark(
  path: Path,
  emblem: Emblem,
  stencil: Stencil,
  leastScale: number,
  drawContext: DrawContext,
): void {
  const { height, radius, finish } = emblem.picture;
  const period = periodOf(emblem, stencil);
  const left = stencil.outline.extent[0] * height;
  // As in GeoServer, the mark's y axis points to the right of the line.
  flatten(stencil.outline.contours, [height, 0, 0, -height, -left, emblem.dy], figure);
  const stretch = new Stretches(path, windowOf(drawContext.view, radius + Math.abs(emblem.dy) + period));
  let course: Course | undefined;
  let [run, place, covered] = [-1, 0, 0];
  draped.clear();
  while (stretch.next()) {
    if (!course || stretch.run !== run) {
      [run, place, covered] = [stretch.run, 0, 0];
      course = courseOf(path, run, period, leastScale);
    }
    while (covered < stretch.to - TIE && place < course.legs.length) {
      const leg = course.legs[place];
      const length = (leg.end - leg.start) / leg.count;
      const index = Math.floor((Math.max(covered, stretch.from) - leg.start) / length + TIE);
      if (index >= leg.count) {
        place++;
        continue;
      }
      addMark(course, leg, leg.start + index * length, length / period, period / 4);
      covered = leg.start + (index + 1) * length;
    }
  }
  draped.endRun();
  if (finish.fill) drawContext.surface.fill(draped, finish.fill, stencil.rule);
  if (finish.pen) drawContext.surface.stroke(draped, finish.pen);
}

function courseOf(path: Path, run: number, period: number, leastScale: number): Course {
  const xy = path.xy.subarray(path.start(run) * 2, path.ends[run] * 2);
  const distances = new Float64Array(xy.length / 2);
  const legs: Leg[] = [];
  for (let i = 1, start = 0; i < distances.length; i++) {
    const end = distances[i - 1] + Math.hypot(xy[i * 2] - xy[i * 2 - 2], xy[i * 2 + 1] - xy[i * 2 - 1]);
    distances[i] = end;
    const count = Math.ceil((end - start) / period - TIE);
    const fits = end - start >= count * period * leastScale - TIE;
    if (count === 0 || !(fits || i === distances.length - 1)) continue;
    legs.push({ start, end: i === distances.length - 1 ? end - HAIR : end, count });
    start = end;
  }
  return { xy, distances, legs };
}

/** The line's direction is taken over `span` pixels either way, so that small wiggles do not shake the mark. */
function addMark(course: Course, leg: Leg, start: number, scale: number, span: number): void {
  for (let run = 0, i = 0; run < figure.runs; run++) {
    for (const first = i; i < figure.ends[run]; i++) {
      const along = start + figure.xy[i * 2] * scale;
      const [x, y] = pointAt(course, along);
      const [backX, backY] = pointAt(course, Math.max(leg.start, along - span));
      const [onX, onY] = pointAt(course, Math.min(leg.end, along + span));
      const aside = figure.xy[i * 2 + 1] / (Math.hypot(onX - backX, onY - backY) || Infinity);
      const [placeX, placeY] = [x - (onY - backY) * aside, y + (onX - backX) * aside];
      if (i === first && continues(placeX, placeY)) continue;
      if (i === first) draped.endRun();
      draped.add(placeX, placeY);
    }
  }
  checkRepeats(draped.length / 4);
}

/** A mark that starts where the last one ended is one line with it. */
function continues(x: number, y: number): boolean {
  const { xy, length } = draped;
  return length > 0 && Math.abs(xy[length * 2 - 2] - x) + Math.abs(xy[length * 2 - 1] - y) < 0.01;
}

function pointAt({ xy, distances }: Course, distance: number): [x: number, y: number] {
  let [low, high] = [0, distances.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (distances[middle] <= distance) low = middle;
    else high = middle;
  }
  const share = (distance - distances[low]) / (distances[high] - distances[low] || Infinity);
  return [
    xy[low * 2] + (xy[high * 2] - xy[low * 2]) * share,
    xy[low * 2 + 1] + (xy[high * 2 + 1] - xy[low * 2 + 1]) * share,
  ];
}
