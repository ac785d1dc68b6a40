// GeoServer's `markAlongLine`: repeats a mark end to end and bends it with the line, as for waves and zigzags. The line
// is divided into sections that each hold a whole number of marks. Each vertex of a mark is then mapped to the line,
// with x as the distance along it and y as the distance to its side.
import { Path } from "../../../geometry/path.ts";
import type { DrawContext } from "../context.ts";
import type { PlacedGraphic } from "../graphics/placed-graphic.ts";
import type { MarkSource } from "../graphics/symbol-source.ts";
import { flatten } from "../marks/outline.ts";
import { checkRepeats } from "./dashes.ts";
import { bufferedWindow, VisibleSegments } from "./visible-segments.ts";

/** A part of a line, from one vertex to a later one, that holds a whole number of marks. */
interface Section {
  readonly start: number;
  readonly end: number;
  readonly count: number;
}

/** One run of a path, with the distances along it. */
interface MeasuredRun {
  readonly xy: Float64Array;
  /** The distance from the start to each vertex. */
  readonly distances: Float64Array;
  readonly sections: readonly Section[];
}

/** Rounding differs from tile to tile. This tolerance keeps it from deciding how many marks fit. */
const EPSILON = 1e-6;
/** A ring is left open by this much. A tile that sees only its two ends could not join them, so no tile does. */
const RING_GAP = 5e-7;

const flatMark = new Path();
const bentMarks = new Path();

/** Returns the length of line that one mark takes, in pixels. */
export function markLengthOf({ symbol }: PlacedGraphic, { outline }: MarkSource): number {
  return (outline.extent[2] - outline.extent[0]) * symbol.height;
}

/** Marks are squeezed, to no less than `minScale` of their length, so that a mark ends on a vertex where it can. */
export function drawMarkAlongLine(
  path: Path,
  placed: PlacedGraphic,
  mark: MarkSource,
  minScale: number,
  drawContext: DrawContext,
): void {
  const { height, radius, style } = placed.symbol;
  const period = markLengthOf(placed, mark);
  const left = mark.outline.extent[0] * height;
  // As in GeoServer, the mark's y axis points to the right of the line.
  flatten(mark.outline.contours, [height, 0, 0, -height, -left, placed.dy], flatMark);
  const segment = new VisibleSegments(path, bufferedWindow(drawContext.view, radius + Math.abs(placed.dy) + period));
  let measured: MeasuredRun | undefined;
  let [run, sectionIndex, covered] = [-1, 0, 0];
  bentMarks.clear();
  while (segment.next()) {
    if (!measured || segment.run !== run) {
      [run, sectionIndex, covered] = [segment.run, 0, 0];
      measured = measureRun(path, run, period, minScale);
    }
    while (covered < segment.to - EPSILON && sectionIndex < measured.sections.length) {
      const section = measured.sections[sectionIndex];
      const length = (section.end - section.start) / section.count;
      const index = Math.floor((Math.max(covered, segment.from) - section.start) / length + EPSILON);
      if (index >= section.count) {
        sectionIndex++;
        continue;
      }
      addMark(measured, section, section.start + index * length, length / period, period / 4);
      covered = section.start + (index + 1) * length;
    }
  }
  bentMarks.endRun();
  if (style.fill) drawContext.surface.fill(bentMarks, style.fill, mark.rule);
  if (style.stroke) drawContext.surface.stroke(bentMarks, style.stroke);
}

function measureRun(path: Path, run: number, period: number, minScale: number): MeasuredRun {
  const xy = path.xy.subarray(path.start(run) * 2, path.ends[run] * 2);
  const distances = new Float64Array(xy.length / 2);
  const sections: Section[] = [];
  for (let i = 1, start = 0; i < distances.length; i++) {
    const end = distances[i - 1] + Math.hypot(xy[i * 2] - xy[i * 2 - 2], xy[i * 2 + 1] - xy[i * 2 - 1]);
    distances[i] = end;
    const count = Math.ceil((end - start) / period - EPSILON);
    const fits = end - start >= count * period * minScale - EPSILON;
    if (count === 0 || !(fits || i === distances.length - 1)) continue;
    sections.push({ start, end: i === distances.length - 1 ? end - RING_GAP : end, count });
    start = end;
  }
  return { xy, distances, sections };
}

/**
 * Appends one bent mark to `bentMarks`. The line's direction is measured over `span` pixels either way, so that small
 * wiggles do not distort the mark.
 */
function addMark(measured: MeasuredRun, section: Section, start: number, scale: number, span: number): void {
  for (let run = 0, i = 0; run < flatMark.runs; run++) {
    for (const first = i; i < flatMark.ends[run]; i++) {
      const along = start + flatMark.xy[i * 2] * scale;
      const [x, y] = pointAt(measured, along);
      const [backX, backY] = pointAt(measured, Math.max(section.start, along - span));
      const [aheadX, aheadY] = pointAt(measured, Math.min(section.end, along + span));
      const normalOffset = flatMark.xy[i * 2 + 1] / (Math.hypot(aheadX - backX, aheadY - backY) || Infinity);
      const [bentX, bentY] = [x - (aheadY - backY) * normalOffset, y + (aheadX - backX) * normalOffset];
      if (i === first && continuesLastMark(bentX, bentY)) continue;
      if (i === first) bentMarks.endRun();
      bentMarks.add(bentX, bentY);
    }
  }
  checkRepeats(bentMarks.length / 4);
}

/** Whether (x, y) is where the last mark ended, in which case the two are joined into one line. */
function continuesLastMark(x: number, y: number): boolean {
  const { xy, length } = bentMarks;
  return length > 0 && Math.abs(xy[length * 2 - 2] - x) + Math.abs(xy[length * 2 - 1] - y) < 0.01;
}

function pointAt({ xy, distances }: MeasuredRun, distance: number): [x: number, y: number] {
  let [low, high] = [0, distances.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (distances[middle] <= distance) low = middle;
    else high = middle;
  }
  const fraction = (distance - distances[low]) / (distances[high] - distances[low] || Infinity);
  return [
    xy[low * 2] + (xy[high * 2] - xy[low * 2]) * fraction,
    xy[low * 2 + 1] + (xy[high * 2 + 1] - xy[low * 2 + 1]) * fraction,
  ];
}
