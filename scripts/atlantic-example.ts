// Makes the rasters of examples/atlantic from the Debian package ferret-datasets, with GDAL:
//   node scripts/atlantic-example.ts /usr/share/ferret-vis/data

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const [WEST, SOUTH, EAST, NORTH] = [-99, 8, -5, 62];
/** The depths of the climatology's levels in metres, down to the level at which the water is assumed to be still. */
const DEPTHS = [0, 10, 20, 30, 50, 75, 100, 150, 200, 300, 400, 600, 800, 1000, 1200, 1500];
/** Shallower seas are left out, because there wind and tide drive the water more than density does. */
const LEAST_DEPTH = 200;
const [GRAVITY, EARTH_ROTATION, SEA_WATER, DEGREE] = [9.81, 7.2921e-5, 1025, 111_195];
const NO_CURRENT = -32768;
const COG = "-of COG -co COMPRESS=DEFLATE -co LEVEL=9 -co PREDICTOR=2 -co BLOCKSIZE=256 -co RESAMPLING=AVERAGE";

const [data] = process.argv.slice(2);
const target = fileURLToPath(new URL("../examples/atlantic/data", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "atlantic-"));

function translate(flags: string, from: string, to: string): void {
  const env = { ...process.env, GDAL_PAM_ENABLED: "NO" };
  execFileSync("gdal_translate", ["-q", ...flags.split(" "), from, to], { stdio: "inherit", env });
}

function bandXml(name: string, unit: string, content: string): string {
  return `<VRTRasterBand dataType="Int16" subClass="VRTRawRasterBand"><Description>${name}</Description>
    <UnitType>${unit}</UnitType>${content}</VRTRasterBand>`;
}

/** Writes a Cloud Optimized GeoTIFF. The values of both grids are at points, and the outermost are on the bounds. */
function writeCog(name: string, cells: Int16Array, perDegree: number, bands: readonly string[]): void {
  const [width, height] = [EAST - WEST, NORTH - SOUTH].map((degrees) => degrees * perDegree + 1);
  const step = 1 / perDegree;
  const raw = (band: number): string => `<SourceFilename relativeToVRT="1">${name}.raw</SourceFilename>
    <ImageOffset>${band * width * height * 2}</ImageOffset></VRTRasterBand>`;
  writeFileSync(join(scratch, `${name}.raw`), cells);
  writeFileSync(
    join(scratch, `${name}.vrt`),
    `<VRTDataset rasterXSize="${width}" rasterYSize="${height}"><SRS>EPSG:4326</SRS>
    <GeoTransform>${[WEST - step / 2, step, 0, NORTH + step / 2, 0, -step].join()}</GeoTransform>
    ${bands.map((xml, band) => xml.replace("</VRTRasterBand>", raw(band))).join("")}</VRTDataset>`,
  );
  // The currents' outermost cells would extend beyond the relief.
  const inner = `-srcwin 1 1 ${width - 2} ${height - 2}`;
  translate(`${COG} ${inner}`, join(scratch, `${name}.vrt`), join(target, `${name}.tif`));
}

function readWindow(source: string, window: readonly number[]): Float32Array {
  translate(`-of ENVI -ot Float32 -co INTERLEAVE=BSQ -srcwin ${window.join(" ")}`, source, join(scratch, "window.bsq"));
  return new Float32Array(new Uint8Array(readFileSync(join(scratch, "window.bsq"))).buffer);
}

/** Returns the density of sea water at surface pressure, by UNESCO's equation of state of 1980. */
function density(temperature: number, salinity: number): number {
  const series = (...terms: number[]): number => terms.reduceRight((sum, term) => sum * temperature + term);
  return (
    series(999.842594, 6.793952e-2, -9.09529e-3, 1.001685e-4, -1.120083e-6, 6.536332e-9) +
    series(0.824493, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9) * salinity +
    series(-5.72466e-3, 1.0227e-4, -1.6546e-6) * salinity ** 1.5 +
    4.8314e-4 * salinity ** 2
  );
}

/** Computes the geostrophic flow at the surface, in mm/s, at each corner where four water columns meet. */
function currents(): Int16Array {
  const [width, height] = [EAST - WEST + 1, NORTH - SOUTH + 1];
  const window = [WEST - 1 + 340, 90 - NORTH - 1, width + 1, height + 1];
  const [temperatures, salinities] = ["TEMP", "SALT"].map((name) =>
    readWindow(`NETCDF:${join(data, "levitus_climatology.cdf")}:${name}`, window),
  );
  const profile = (column: number, row: number): number[] =>
    DEPTHS.map((_, level) => (level * (height + 1) + row) * (width + 1) + column)
      .filter((at) => temperatures[at] > -5 && salinities[at] > 0)
      .map((at) => density(temperatures[at], salinities[at]));

  const cells = new Int16Array(width * height * 2).fill(NO_CURRENT);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const profiles = [0, 1, 2, 3].map((corner) => profile(column + (corner & 1), row + (corner >> 1)));
      const depths = DEPTHS.slice(0, Math.min(...profiles.map(({ length }) => length)));
      if (!depths.includes(LEAST_DEPTH)) continue;
      // Lighter water stands higher.
      const [northWest, northEast, southWest, southEast] = profiles.map((densities) =>
        depths.slice(1).reduce((sum, depth, above) => {
          const mean = (densities[above] + densities[above + 1]) / 2;
          return sum - (mean / SEA_WATER) * (depth - depths[above]);
        }, 0),
      );
      const latitude = ((NORTH - row) * Math.PI) / 180;
      const perSlope = (1000 * GRAVITY) / (2 * EARTH_ROTATION * Math.sin(latitude)) / (2 * DEGREE);
      const at = row * width + column;
      cells[at] = Math.round(-perSlope * (northWest + northEast - southWest - southEast));
      cells[width * height + at] = Math.round(
        (perSlope * (northEast + southEast - northWest - southWest)) / Math.cos(latitude),
      );
    }
  }
  return cells;
}

try {
  const window = [(WEST + 360) * 12, (90 - NORTH) * 12, (EAST - WEST) * 12 + 1, (NORTH - SOUTH) * 12 + 1];
  writeCog("relief", Int16Array.from(readWindow(join(data, "etopo5.cdf"), window)), 12, [
    bandXml("elevation", "m", ""),
  ]);
  const meaning = `<NoDataValue>${NO_CURRENT}</NoDataValue><Scale>0.1</Scale>`;
  writeCog("currents", currents(), 1, [bandXml("u", "cm/s", meaning), bandXml("v", "cm/s", meaning)]);
} finally {
  rmSync(scratch, { recursive: true });
}
