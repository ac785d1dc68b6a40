// Finds where a point symbolizer draws on a geometry that is not a point. It works on projected paths, in pixels.
import type { Path, Shapes } from "../../../geometry/path.ts";
import { crossingsOfRow, ringMoments } from "../path-measures.ts";

/**
 * Fills `out` with each point, and the centroid of each line and polygon. If a polygon's centroid lies outside it, an
 * interior point is used.
 */
export function centresOf({ points, lines, polygons }: Shapes, out: Path): Path {
  out.clear();
  for (let i = 0; i < points.length; i++) out.add(points.xy[i * 2], points.xy[i * 2 + 1]);
  for (let run = 0; run < lines.runs; run++) addLineCentroid(lines, run, out);
  for (let shell = 0, end = 1; shell < polygons.runs; shell = end++) {
    while (end < polygons.runs && polygons.holes[end]) end++;
    addPolygonCentre(polygons, shell, end, out);
  }
  return out;
}

function addLineCentroid(path: Path, run: number, out: Path): void {
  const { xy } = path;
  const start = path.start(run) * 2;
  let length = 0;
  let x = 0;
  let y = 0;
  for (let i = start + 2; i < path.ends[run] * 2; i += 2) {
    const span = Math.hypot(xy[i] - xy[i - 2], xy[i + 1] - xy[i - 1]);
    length += span;
    x += (span * (xy[i] + xy[i - 2])) / 2;
    y += (span * (xy[i + 1] + xy[i - 1])) / 2;
  }
  if (length > 0) out.add(x / length, y / length);
  else out.add(xy[start], xy[start + 1]);
}

function addPolygonCentre(path: Path, shell: number, end: number, out: Path): void {
  const originX = path.xy[path.start(shell) * 2];
  const originY = path.xy[path.start(shell) * 2 + 1];
  let area = 0;
  let x = 0;
  let y = 0;
  for (let run = shell; run < end; run++) {
    const [ringArea, ringX, ringY] = ringMoments(path, run, originX, originY);
    const sign = Math.sign(ringArea) * (run === shell ? 1 : -1);
    area += ringArea * sign;
    x += ringX * sign;
    y += ringY * sign;
  }
  if (!(area > 1e-6)) return addLineCentroid(path, shell, out);
  const centreY = originY + y / (3 * area);
  out.add(insideOnRow(path, shell, end, originX + x / (3 * area), centreY), centreY);
}

/** Returns `x` if the polygon contains (x, y), else the middle of the polygon's widest span at that y. */
function insideOnRow(path: Path, shell: number, end: number, x: number, y: number): number {
  const crossings = crossingsOfRow(path, shell, end, y).sort((a, b) => a - b);
  let best = x;
  let widest = 0;
  for (let i = 1; i < crossings.length; i += 2) {
    const [left, right] = [crossings[i - 1], crossings[i]];
    if (left <= x && x <= right) return x;
    // Rounding differs from tile to tile. The tolerance keeps it from deciding between spans of equal width.
    if (right - left > widest + 1e-4) [best, widest] = [(left + right) / 2, right - left];
  }
  return best;
}
