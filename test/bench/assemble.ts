// Measures how the CPU time of `assemble` grows with the number of vertices. It needs GDAL.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { assemble } from "../../core/toolkit/index.ts";
import { contour, landscape, scramble, writeGrid } from "../toolkit/contours.ts";

/** The limit on the growth of the time per vertex, at 16 times the size. A quadratic step would make it 16. */
const MAX_GROWTH = 2;

async function microsecondsPerVertex(size: number): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), "tilepress-"));
  try {
    const border = writeGrid(folder, size, landscape(1));
    const pieces = scramble(contour(folder, "lines", "-i", "10", "-a", "height"), { jitter: 0.1, longest: 40 });
    const vertices = pieces.reduce((sum, { geometry }) => sum + geometry.coordinates.length, 0);
    const before = process.cpuUsage();
    const { areas, problems } = await assemble(pieces, { value: "height", tolerance: 0.2, border });
    const { user, system } = process.cpuUsage(before);
    const work = `${pieces.length} pieces, ${vertices} vertices: ${areas.length} areas, ${problems.length} problems`;
    console.log(`${work}, ${((user + system) / 1e6).toFixed(1)} s of CPU`);
    return (user + system) / vertices;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const small = await microsecondsPerVertex(450);
const growth = (await microsecondsPerVertex(1800)) / small;
console.log(`Time per vertex at 16 times the size: ${growth.toFixed(2)} times`);
if (growth > MAX_GROWTH) process.exitCode = 1;
