// Fuzzes the readers of CRS definitions, NTv2 grids and tile matrix sets.
import { expect, it } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { WGS84 } from "../../core/crs/crs.ts";
import { resolveCrs } from "../../core/crs/lookup.ts";
import { gridFromTileMatrixSet } from "../../core/crs/tile-matrix-set.ts";
import { createTransform, transformEnvelope } from "../../core/crs/transform.ts";
import { EPSG_SAMPLES } from "../crs/epsg-samples.ts";
import { ntv2File, SUBGRIDS } from "../crs/ntv2-file.ts";
import { seeded } from "../support/random.ts";

const ROUNDS = 600 * Number(process.env.FUZZ ?? 1);
const TIMEOUT = { timeout: ROUNDS * 100 };
const ODD = [
  "",
  "0",
  "-1",
  "90",
  "-90",
  "1e308",
  "1e-300",
  "NaN",
  "[",
  "]",
  '"',
  ",",
  "+",
  "=",
  "@",
  "__proto__",
  "\0",
  "é",
];
const TEXTS = [
  "urn:ogc:def:crs:EPSG::27700",
  "+init=epsg:27700 +units=ft +pm=paris",
  "+proj=omerc +lat_0=4 +lonc=115 +alpha=53d18'56\" +gamma=53.13 +k=0.99984 +ellps=evrstSS +towgs84=-679,669,-48",
  "+proj=geos +h=35785831 +a=6378137 +rf=298.25 +nadgrids=@a.gsb,@null +axis=wsu +to_meter=1/3",
  "+proj=aea +lat_1=20 +lat_2=60 +lat_0=40 +lon_0=-96 +datum=NAD27",
  "+proj=aeqd +lat_0=40 +R=6371000",
  `BOUNDCRS[SOURCECRS[GEOGCRS["a",DATUM["b",ELLIPSOID["c",6378388,297,LENGTHUNIT["metre",1]]],CS[ellipsoidal,2],
    AXIS["lat",north,ANGLEUNIT["degree",0.01745329252]],AXIS["lon",east]]],ABRIDGEDTRANSFORMATION["d",METHOD["e"],
    PARAMETER["X-axis translation",-87],PARAMETER["Scale difference",1.000001]]]`,
];

function mutated(text, random) {
  const tokens = text.match(/[\w.-]+|[^]/g);
  for (let edits = random.integer(1, 3); edits > 0; edits--) {
    const numbers = [...tokens.keys()].filter((index) => /^-?\d/.test(tokens[index]));
    const at = random() < 0.5 && numbers.length > 0 ? random.pick(numbers) : random.integer(0, tokens.length - 1);
    tokens.splice(at, random.pick([0, 1, 1, 1, 4]), random.pick(random() < 0.6 ? ODD : tokens));
  }
  return tokens.join("");
}

/** Returns whether the input was accepted. Any error but an InputError fails the test. */
async function accepts(input, use) {
  try {
    await use();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw new Error(`${error} on ${JSON.stringify(input)}`, { cause: error });
  }
}

async function exercise(crs) {
  const out = new Float64Array(2);
  for (const transform of [await createTransform(WGS84, crs), await createTransform(crs, WGS84)]) {
    if (transform(7.5, 47.5, out)) expect(Number.isFinite(out[0] + out[1])).toBe(true);
  }
  await transformEnvelope([-1e7, -1e7, 1e7, 1e7], crs, WGS84);
}

it("accepts or refuses damaged codes, WKT and PROJ strings", TIMEOUT, async () => {
  const random = seeded(1);
  const texts = [...TEXTS, ...EPSG_SAMPLES.map(({ wkt }) => wkt)];
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const text = mutated(random.pick(texts), random);
    outcomes.add(await accepts(text, async () => exercise(await resolveCrs(text))));
  }
  expect(outcomes.size).toBe(2);
});

it("accepts or refuses damaged NTv2 grids", TIMEOUT, async () => {
  const random = seeded(2);
  const whole = ntv2File(SUBGRIDS);
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = Uint8Array.from(whole.subarray(0, random() < 0.2 ? random.integer(0, whole.length) : undefined));
    for (let edit = 0; edit < 6; edit++) bytes[random.integer(0, bytes.length)] = random.pick([0, 127, 128, 255]);
    const open = () => resolveCrs("+proj=longlat +nadgrids=a", { readGrid: async () => bytes });
    outcomes.add(await accepts(round, async () => exercise(await open())));
  }
  expect(outcomes.size).toBe(2);
});

it("accepts or refuses damaged tile matrix sets", TIMEOUT, async () => {
  const random = seeded(3);
  const values = [null, undefined, 0, -1, 0.5, 256, 1e308, "", "a", [], [1, 2], {}, { uri: "x" }];
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const matrix = {
      id: "0",
      cellSize: 1,
      pointOfOrigin: [0, 0],
      tileWidth: 1,
      tileHeight: 1,
      matrixWidth: 1,
      matrixHeight: 1,
    };
    const set = { id: "a", crs: "EPSG:3035", orderedAxes: ["E", "N"], tileMatrices: [matrix] };
    const target = random.pick([matrix, set]);
    target[random.pick(Object.keys(target))] = random.pick(values);
    outcomes.add(await accepts(set, () => gridFromTileMatrixSet(set)));
  }
  expect(outcomes.size).toBe(2);
});
