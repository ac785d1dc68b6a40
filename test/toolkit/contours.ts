// Synthetic terrain and its contour lines, for the tests and benchmarks of `assemble`.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { seeded } from "../support/random.ts";

export const CELL = 30;
export const ORIGIN = [500_000, 5_200_000];
export const NO_DATA = -9999;

/** Returns the height of a cell in rolling terrain: a sum of waves that are between 6 and 100 cells long. */
export function landscape(seed) {
  const random = seeded(seed);
  const waves = Array.from({ length: 24 }, (_, at) => {
    const [length, turn] = [6 * 1.13 ** at, random.between(0, 2 * Math.PI)];
    return { length, x: Math.cos(turn) / length, y: Math.sin(turn) / length, phase: random() };
  });
  return (column, row) =>
    waves.reduce((sum, { length, x, y, phase }) => {
      return sum + 0.3 * length * Math.sin(2 * Math.PI * (column * x + row * y + phase));
    }, 0);
}

export function writeGrid(folder, size, heightAt) {
  const cells = [...Array(size).keys()];
  const rows = cells.map((row) => cells.map((column) => heightAt(column, row).toFixed(4)).join(" "));
  const header = `ncols ${size}\nnrows ${size}\nxllcorner ${ORIGIN[0]}\nyllcorner ${ORIGIN[1]}\ncellsize ${CELL}`;
  writeFileSync(join(folder, "grid.asc"), `${header}\nNODATA_value ${NO_DATA}\n${rows.join("\n")}\n`);
  return [...ORIGIN, ORIGIN[0] + size * CELL, ORIGIN[1] + size * CELL];
}

/** Returns the features that `gdal_contour` makes from the folder's grid. */
export function contour(folder, name, ...flags) {
  const file = join(folder, `${name}.geojson`);
  execFileSync("gdal_contour", ["-q", ...flags, join(folder, "grid.asc"), file]);
  return JSON.parse(readFileSync(file, "utf8")).features;
}

export const lineOf = (height, coordinates) => ({
  type: "Feature",
  properties: { height },
  geometry: { type: "LineString", coordinates },
});

/** Cuts lines at random, reverses half of the pieces, moves each end by up to `jitter`, and shuffles them. */
export function scramble(lines, { seed = 1, jitter = 0, longest = 12, overlap = 0, copies = 0 } = {}) {
  const random = seeded(seed);
  const moved = ([x, y]) => {
    const [distance, turn] = [jitter * random(), random.between(0, 2 * Math.PI)];
    return [x + distance * Math.cos(turn), y + distance * Math.sin(turn)];
  };
  const pieces = [];
  for (const { properties, geometry } of lines) {
    const { coordinates } = geometry;
    for (let from = 0, to; from < coordinates.length - 1; from = to) {
      to = from + random.integer(overlap * 2 + 1, longest);
      do {
        const piece = coordinates.slice(from, to + 1 + overlap);
        if (random() < 0.5) piece.reverse();
        const line = lineOf(properties.height, [moved(piece[0]), ...piece.slice(1, -1), moved(piece.at(-1))]);
        pieces.push([random(), line]);
      } while (random() < copies);
    }
  }
  return pieces.sort((a, b) => a[0] - b[0]).map(([, line]) => line);
}
