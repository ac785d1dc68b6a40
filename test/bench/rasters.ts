// Measures the fraction of a large COG that a first tile reads, and the CPU time of a tile against that of gdalwarp.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { drawTile } from "../../core/map/draw-tile.ts";
import { loadMap } from "../../core/map/load.ts";
import { tileView } from "../../core/map/views.ts";
import { openStorage } from "../../core/storage/open.ts";
import { colourMap, hills, rasterSld, writeTiff } from "../support/rasters.ts";

const SIDE = 8192;
const PASSES = 20;
const RAMP = colourMap("ramp", [0, "#003366"], [1000, "#66cc99"], [2000, "#993300"]);
const folder = mkdtempSync(join(tmpdir(), "tilepress-"));

async function milliseconds(work, times) {
  const start = process.cpuUsage();
  for (let pass = 0; pass < times; pass++) await work(pass);
  const { user, system } = process.cpuUsage(start);
  return Number(((user + system) / times / 1000).toFixed(1));
}

/** Loads a map under a new location, so that none of its blocks is cached. */
async function coldMap(layer, reads = []) {
  const storage = openStorage(folder);
  const own = Object.fromEntries(
    ["stat", "list", "write", "delete"].map((name) => [name, storage[name].bind(storage)]),
  );
  async function read(key, options) {
    const stored = await storage.read(key, options);
    if (key === "big.tif") reads.push(stored.bytes.length);
    return stored;
  }
  const watched = { ...own, read, location: String(Math.random()), remote: false };
  return loadMap(watched, "big", { layer: { source: "big.tif", ...layer } });
}

/** Returns gdalwarp's time for a tile, less its start-up time, which is measured by warping one pixel. */
function gdalMilliseconds({ bbox }) {
  const [tile, pixel] = [
    [bbox, 256],
    [[bbox[0], bbox[1], bbox[0] + 1, bbox[1] + 1], 1],
  ].map(([box, side]) => {
    const warp = `gdalwarp -q -overwrite -r bilinear -t_srs EPSG:3857 -te ${box.join(" ")} -ts ${side} ${side} big.tif out.tif`;
    const script = `TIMEFORMAT='%3U %3S'; { ${`time ${warp}; `.repeat(9)} } 2>&1`;
    const runs = execFileSync("bash", ["-c", script], { cwd: folder, encoding: "utf8" }).trim().split("\n");
    // Start-up varies by more than a tile takes, so the fastest run is used.
    return Math.min(...runs.map((run) => run.split(" ").reduce((sum, seconds) => sum + seconds * 1000, 0)));
  });
  return Math.round(tile - pixel);
}

try {
  const cells = {
    size: [SIDE, SIDE],
    type: "Int16",
    bands: [hills],
    crs: "EPSG:32632",
    bbox: [4e5, 5.1e6, 4e5 + SIDE * 25, 5.1e6 + SIDE * 25],
  };
  const { size } = statSync(
    writeTiff(folder, "big", cells, "-of COG -co COMPRESS=DEFLATE -co LEVEL=1 -co PREDICTOR=2 -co RESAMPLING=AVERAGE"),
  );
  writeFileSync(join(folder, "ramp.sld"), rasterSld(RAMP));
  writeFileSync(join(folder, "relief.sld"), rasterSld(RAMP, "<ShadedRelief/>"));
  const rows = {};
  for (const z of [8, 10, 12, 14]) {
    const tile = { z, x: Math.floor(0.5251 * 2 ** z), y: Math.floor(0.3517 * 2 ** z), format: "png" };
    const reads = [];
    const ramp = await coldMap({ style: "ramp.sld" }, reads);
    const relief = await coldMap({ style: "relief.sld", interpolation: "bicubic" });
    for (const map of [ramp, relief]) await milliseconds(() => drawTile(map, tile), PASSES);
    rows[`zoom ${z}`] = {
      requests: reads.length,
      "% read": Number(((100 * reads.reduce((sum, bytes) => sum + bytes)) / size).toFixed(2)),
      "ms, cold": await milliseconds(async () => drawTile(await coldMap({ style: "ramp.sld" }), tile), PASSES),
      "ms, cached": await milliseconds(() => drawTile(ramp, tile), PASSES),
      "ms, cached, bicubic relief": await milliseconds(() => drawTile(relief, tile), PASSES),
      "ms, gdalwarp": gdalMilliseconds(tileView(ramp, tile)),
    };
  }
  console.log(`${SIDE} by ${SIDE} cells, ${Math.round(size / 1e6)} MB`);
  console.table(rows);
} finally {
  rmSync(folder, { recursive: true });
}
