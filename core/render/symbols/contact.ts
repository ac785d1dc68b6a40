import { Path } from "../../geometry/path.ts";
import { crossingsOfRow } from "./centres.ts";
import type { Emblem } from "./graphic.ts";
import { flatten } from "./outline.ts";
import type { Cursor } from "./renderer.ts";

const contours = new Path();

/** By the even-odd rule, so that a hole is outside. */
export function encloses(path: Path, { x, y }: Cursor): boolean {
  return crossingsOfRow(path, 0, path.runs, y).filter((crossing) => crossing > x).length % 2 === 1;
}

/** Whether the cursor touches a line `width` pixels wide along the path. */
export function touchesLine(path: Path, width: number, { x, y, radius }: Cursor): boolean {
  for (let run = 0; run < path.runs; run++) {
    if (distanceToRun(path, run, x, y) <= width / 2 + radius) return true;
  }
  return false;
}

/** Cut segments do not count. */
export function distanceToRun(path: Path, run: number, x: number, y: number): number {
  const { xy, cuts } = path;
  let least = Infinity;
  for (let i = path.start(run) + 1; i < path.ends[run]; i++) {
    if (cuts[i] !== 0) continue;
    const dx = xy[i * 2] - xy[i * 2 - 2];
    const dy = xy[i * 2 + 1] - xy[i * 2 - 1];
    const toX = x - xy[i * 2 - 2];
    const toY = y - xy[i * 2 - 1];
    const share = Math.min(1, Math.max(0, (toX * dx + toY * dy) / (dx * dx + dy * dy) || 0));
    least = Math.min(least, (toX - dx * share) ** 2 + (toY - dy * share) ** 2);
  }
  return Math.sqrt(least);
}

/** For an emblem anchored on (x, y). A mark counts with all that it encloses, filled or not, and an icon as its box. */
export function touchesEmblem(emblem: Emblem, x: number, y: number, angle: number, cursor: Cursor): boolean {
  const { artwork, finish, width, height } = emblem.picture;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const upright = {
    x: (cursor.x - x) * cos + (cursor.y - y) * sin - width * (0.5 - emblem.anchorX),
    y: (cursor.y - y) * cos - (cursor.x - x) * sin - height * (emblem.anchorY - 0.5),
    radius: cursor.radius,
  };
  if (artwork.kind !== "mark") {
    return Math.abs(upright.x) <= width / 2 + cursor.radius && Math.abs(upright.y) <= height / 2 + cursor.radius;
  }
  flatten(artwork.outline.contours, [height, 0, 0, height, 0, 0], contours);
  return encloses(contours, upright) || touchesLine(contours, finish.pen?.width ?? 0, upright);
}
