// The vector shape of a mark, made of straight lines and cubic Bézier curves, and the functions that parse, transform,
// measure and flatten it.
import type { SKRSContext2D } from "@napi-rs/canvas";
import { emptyEnvelope, expandToVertices, type Envelope } from "../../../geometry/envelope.ts";
import { Path } from "../../../geometry/path.ts";

/** Two numbers for a line to a point, or six for a cubic Bézier curve: two control points and the end point. */
type Segment = readonly number[];

export interface Contour {
  /** The first segment is the start point. A closed contour ends at that point too. */
  readonly segments: readonly Segment[];
  readonly closed: boolean;
}

/** An affine transform as in SVG: x' = a·x + c·y + e and y' = b·x + d·y + f. */
export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

/** The shape of a mark at a `Size` of 1, about its origin, with y down. */
export interface Outline {
  readonly contours: readonly Contour[];
  /** The size of the box that anchors and pattern cells refer to. */
  readonly width: number;
  readonly height: number;
  /** The envelope of the contours, which may differ from the box. */
  readonly extent: Readonly<Envelope>;
  /** The distance from the origin to the farthest point of the contours. */
  readonly radius: number;
  /** Set on a line that becomes endless hatching in a fill: its direction, in radians clockwise from east. */
  readonly hatch?: number;
}

/** How far a flattened curve may deviate from the true curve, in pixels. */
const FLATNESS = 0.03;
const MAX_CURVE_STEPS = 256;
/** An outline is flattened at this size to be measured, so that the error is negligible. */
const MEASURING_SIZE = 1000;

/** Reads SVG path data in the form that Skia writes: absolute M, L, Q, C and Z, each with its own letter. */
export function parseContours(data: string): Contour[] {
  const contours: { segments: Segment[]; closed: boolean }[] = [];
  for (const [, command, operands] of data.matchAll(/([MLQCZ])([^MLQCZ]*)/g)) {
    const numbers = (operands.match(/[^\s,]+/g) ?? []).map(Number);
    const contour = contours.at(-1);
    if (command === "M") contours.push({ segments: [numbers], closed: false });
    else if (!contour) continue;
    else if (command === "Z") close(contour);
    else if (command === "Q") contour.segments.push(cubicOf(endOf(contour), numbers));
    else contour.segments.push(numbers);
  }
  return contours.filter(({ segments }) => segments.length > 1 && segments.flat().every(Number.isFinite));
}

function endOf({ segments }: Contour): Segment {
  return segments[segments.length - 1].slice(-2);
}

function close(contour: { segments: Segment[]; closed: boolean }): void {
  const [start, end] = [contour.segments[0], endOf(contour)];
  if (start[0] !== end[0] || start[1] !== end[1]) contour.segments.push(start);
  contour.closed = true;
}

function cubicOf([x0, y0]: Segment, [cx, cy, x, y]: Segment): Segment {
  return [(x0 + 2 * cx) / 3, (y0 + 2 * cy) / 3, (x + 2 * cx) / 3, (y + 2 * cy) / 3, x, y];
}

/** Builds a contour of straight lines through the coordinates x, y, x, y and so on. */
export function polyline(xy: ArrayLike<number>, closed: boolean = false): Contour {
  const segments: Segment[] = Array.from({ length: xy.length / 2 }, (_, i) => [xy[i * 2], xy[i * 2 + 1]]);
  const contour = { segments, closed: false };
  if (closed) close(contour);
  return contour;
}

export function transformContours(contours: readonly Contour[], [a, b, c, d, e, f]: Matrix): Contour[] {
  const move = (segment: Segment): Segment =>
    segment.map((value, i) => (i % 2 === 0 ? a * value + c * segment[i + 1] + e : b * segment[i - 1] + d * value + f));
  return contours.map(({ segments, closed }) => ({ segments: segments.map(move), closed }));
}

/** Makes an outline of the contours as they are, with a box of the given size. */
export function boxedOutline(contours: readonly Contour[], width: number = 1, height: number = 1): Outline {
  const { xy, length } = flatten(contours, [MEASURING_SIZE, 0, 0, MEASURING_SIZE, 0, 0], new Path());
  let radius = 0;
  for (let i = 0; i < length * 2; i++) xy[i] /= MEASURING_SIZE;
  for (let i = 0; i < length * 2; i += 2) radius = Math.max(radius, Math.hypot(xy[i], xy[i + 1]));
  return { contours, width, height, extent: expandToVertices(emptyEnvelope(), xy, 0, length), radius };
}

/** The point of a shape that becomes its origin: its own (0, 0), its centre, or half its size away from (0, 0). */
export type Origin = "own" | "centre" | "half-size";

/** Scales contours to a height of 1, or to a width of 1 if they are flat. Returns undefined if they have no size. */
export function fittedOutline(contours: readonly Contour[], origin: Origin): Outline | undefined {
  const [left, top, right, bottom] = boxedOutline(contours).extent;
  const scale = 1 / (bottom - top || right - left);
  if (!(scale > 0 && Number.isFinite(scale))) return undefined;
  const [x, y] = {
    own: [0, 0],
    centre: [(left + right) / 2, (top + bottom) / 2],
    "half-size": [(right - left) / 2, (bottom - top) / 2],
  }[origin];
  const fitted = transformContours(contours, [scale, 0, 0, scale, -x * scale, -y * scale]);
  return boxedOutline(fitted, (right - left) * scale || 1, 1);
}

/** Fills `out` with the transformed contours, approximating each curve by short lines. */
export function flatten(contours: readonly Contour[], matrix: Matrix, out: Path): Path {
  const [a, b, c, d, e, f] = matrix;
  const size = Math.sqrt(Math.max(a * a + b * b, c * c + d * d));
  out.clear();
  for (const { segments } of contours) {
    let u = 0;
    let v = 0;
    for (const s of segments) {
      const steps = s.length === 2 ? 1 : curveSteps(u, v, s, size);
      for (let step = 1; step < steps; step++) {
        const pu = bezier(u, s[0], s[2], s[4], step / steps);
        const pv = bezier(v, s[1], s[3], s[5], step / steps);
        out.add(a * pu + c * pv + e, b * pu + d * pv + f);
      }
      u = s[s.length - 2];
      v = s[s.length - 1];
      out.add(a * u + c * v + e, b * u + d * v + f);
    }
    out.endRun();
  }
  return out;
}

/** Returns how many lines are needed to approximate a curve within `FLATNESS`, by Wang's formula. */
function curveSteps(u: number, v: number, s: Segment, size: number): number {
  const first = (u - 2 * s[0] + s[2]) ** 2 + (v - 2 * s[1] + s[3]) ** 2;
  const second = (s[0] - 2 * s[2] + s[4]) ** 2 + (s[1] - 2 * s[3] + s[5]) ** 2;
  const bend = Math.sqrt(Math.max(first, second)) * size;
  return Math.min(MAX_CURVE_STEPS, Math.ceil(Math.sqrt((0.75 * bend) / FLATNESS)));
}

function bezier(a: number, b: number, c: number, d: number, t: number): number {
  const r = 1 - t;
  return r * r * (r * a + 3 * t * b) + t * t * (3 * r * c + t * d);
}

/** Sets the canvas's current path to the contours, keeping their curves. */
export function traceContours(
  context: SKRSContext2D,
  contours: readonly Contour[],
  scaleX: number,
  scaleY: number,
): void {
  context.beginPath();
  for (const { segments, closed } of contours) {
    for (const [index, segment] of segments.entries()) {
      const [a, b, c, d, e, f] = segment.map((value, i) => value * (i % 2 === 0 ? scaleX : scaleY));
      if (index === 0) context.moveTo(a, b);
      else if (segment.length === 2) context.lineTo(a, b);
      else context.bezierCurveTo(a, b, c, d, e, f);
    }
    if (closed) context.closePath();
  }
}
