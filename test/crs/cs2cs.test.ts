// Compares a sample of EPSG codes with PROJ's cs2cs. The codes that may differ are read from docs/projections.md.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { WGS84 } from "../../core/crs/crs.ts";
import { wrapLongitude } from "../../core/crs/dateline.ts";
import { resolveCrs } from "../../core/crs/lookup.ts";
import { createTransform } from "../../core/crs/transform.ts";
import { cs2cs, hasProj } from "./proj.ts";

const POPULAR = [
  2056, 2154, 2180, 2193, 2263, 3006, 3031, 3034, 3035, 3067, 3347, 3395, 3413, 3577, 3832, 3857, 3995, 4230, 4258,
  4267, 4269, 4277, 4805, 4807, 5070, 5169, 5514, 6933, 8044, 8857, 21781, 23700, 25832, 27572, 27700, 28992, 31287,
  31370, 31467, 32633, 32756,
];
const EVERY = Number(process.env.CRS_EVERY ?? 26);

const manual = readFileSync("docs/projections.md", "utf8");
const exceptions = new Set(
  manual
    .slice(manual.indexOf("## Agreement with PROJ"))
    .match(/(?<=`)\d+(?=`)/g)
    ?.map(Number),
);

/** Returns the popular codes, the first code of each method, and others at even steps through the table. */
function sample() {
  const rows = readFileSync("assets/crs.tsv", "latin1")
    .split("\n")
    .map((line) => line.split("\t"));
  const methods = new Set();
  return rows
    .filter(([key, , , area]) => key.startsWith("EPSG:") && area)
    .map(([key, , , area, text]) => ({ code: Number(key.slice(5)), area, method: text.replace(/ [a-z]\w*=.*/, "") }))
    .filter(({ code, method }, index) => {
      const isFirst = !methods.has(method);
      methods.add(method);
      return isFirst || index % EVERY === 0 || POPULAR.includes(code);
    });
}

function placesIn(area) {
  const [west, south, east, north] = area.split(",").map(Number);
  const width = east < west ? east + 360 - west : east - west;
  const shares = [
    [0.52, 0.55],
    [0.3, 0.7],
    [0.8, 0.25],
  ];
  return shares.map(([across, up]) => [wrapLongitude(west + width * across), south + (north - south) * up]);
}

/** Returns the greatest distance in metres from PROJ's results, in either direction. */
async function disagreement(crs, places) {
  const [there, back] = await Promise.all([createTransform(WGS84, crs), createTransform(crs, WGS84)]);
  const truths = cs2cs(
    "EPSG:4326",
    crs.id,
    places.map((place) => place.toReversed()),
  );
  const out = new Float64Array(2);
  const distances = places.flatMap(([longitude, latitude], index) => {
    // cs2cs prints angles in degrees, even for a system in grads.
    const unit = crs.definition?.projection.worldWidth === 400 ? 0.9 : 1;
    const [x, y] = (crs.northFirst ? truths[index].toReversed() : truths[index]).map((value) => value / unit);
    const forward = there(longitude, latitude, out) ? Math.hypot(out[0] - x, out[1] - y) * crs.metresPerUnit : Infinity;
    if (!back(x, y, out)) return [Infinity];
    const east = wrapLongitude(out[0] - longitude) * Math.cos((latitude * Math.PI) / 180);
    return [forward, Math.hypot(east, out[1] - latitude) * WGS84.metresPerUnit];
  });
  return Math.max(...distances);
}

describe.skipIf(!hasProj)("against cs2cs", () => {
  it("agrees within a metre or refuses the code, except where the docs list it", { timeout: 3_600_000 }, async () => {
    const tally = { agreed: 0, refused: [], differing: {} };
    for (const { code, area } of sample()) {
      const crs = await resolveCrs(`EPSG:${code}`).catch((error) => error);
      if (crs instanceof InputError) {
        expect(crs.message).toMatch(new RegExp(`EPSG:${code} .* is not supported`));
        tally.refused.push(code);
        continue;
      }
      const metres = await disagreement(crs, placesIn(area));
      if (metres < 1) tally.agreed++;
      else tally.differing[code] = metres;
    }
    if (process.env.CRS_EVERY) console.log(JSON.stringify(tally));
    expect(Object.entries(tally.differing).filter(([code]) => !exceptions.has(Number(code)))).toEqual([]);
    expect(tally.refused.filter((code) => POPULAR.includes(code))).toEqual([]);
    expect(tally.agreed).toBeGreaterThanOrEqual(300);
  });
});
