// Measures how the time and the memory of a tile grow with ten times the features, spread over a larger area or packed
// into the same area.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadMap } from "../../core/map/load.ts";
import { buildOverviews } from "../../core/publish/overviews/build.ts";
import { openStorage } from "../../core/storage/open.ts";
import { tileAt } from "../support/features.ts";
import { placesIn, SCENES, writeScene } from "./support/scenes.ts";

const TILES_PER_ZOOM = 10;
const ROUNDS = 3;
const tenfold = (region) => Array.from({ length: 10 }, (_, copy) => [copy, region(copy)]);
const SIZES = { base: [[0, 0]], larger: tenfold((copy) => copy), denser: tenfold(() => 0) };

const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length);

function tilesOf(scene) {
  const places = placesIn(scene, 200);
  const [warmUp, tiles] = [[], []];
  for (let z = scene.zooms[0]; z <= scene.zooms[1]; z++) {
    const distinct = [
      ...new Map(places.map((place) => tileAt(z, ...place)).map((tile) => [`${tile.x} ${tile.y}`, tile])).values(),
    ];
    tiles.push(...distinct.slice(0, TILES_PER_ZOOM));
    warmUp.push(...distinct.slice(TILES_PER_ZOOM, TILES_PER_ZOOM * 2));
  }
  return { warmUp, tiles };
}

function draw(job) {
  const script = join(import.meta.dirname, "support/draw-tiles.ts");
  return JSON.parse(execFileSync(process.execPath, [script, JSON.stringify(job)], { encoding: "utf8" }));
}

for (const [name, scene] of Object.entries(SCENES)) {
  const folder = mkdtempSync(join(tmpdir(), "tilepress-"));
  try {
    const storage = openStorage(folder);
    const job = tilesOf(scene);
    const jobs = Object.keys(SIZES).map((size) => ({ ...job, location: join(folder, `${size}.fgb`) }));
    for (const [size, copies] of Object.entries(SIZES)) await writeScene(storage, size, scene, copies);
    const rawMegabytes = jobs.map((each) => draw(each).megabytes);
    for (const size of Object.keys(SIZES)) await buildOverviews(await loadMap(storage, size));
    const rounds = Array.from({ length: ROUNDS }, () => jobs.map(draw));

    const best = jobs.map((_, size) =>
      job.tiles.map((_, tile) => Math.min(...rounds.map((round) => round[size].milliseconds[tile]))),
    );
    const [base, larger, denser] = best.map(geometricMean);
    const peak = Math.max(...rounds.flat().map(({ megabytes }) => megabytes));
    console.log(`${name} (${scene.description}), ${job.tiles.length} tiles: ${base.toFixed(2)} ms a tile`);
    console.log(`  larger area ${(larger / base).toFixed(2)} times, denser ${(denser / base).toFixed(2)} times`);
    console.log(
      `  peak memory ${Math.max(...rawMegabytes).toFixed(0)} MB from the file, ${peak.toFixed(0)} MB published`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
