// Fuzzes the GeoTIFF reader with damaged files, which must be drawn or refused with an InputError.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { loadMap } from "../../core/map/load.ts";
import { imageView } from "../../core/map/views.ts";
import { identify } from "../../core/render/identify.ts";
import { drawLegendEntries } from "../../core/render/legend/entries.ts";
import { drawBitmap } from "../../core/render/render.ts";
import { openStorage } from "../../core/storage/open.ts";
import { hasGdal } from "../support/gdal.ts";
import { seeded } from "../support/random.ts";
import { hills, rasterSld, writeTiff } from "../support/rasters.ts";
import { scratchFolder } from "../support/scratch.ts";

const ROUNDS = 200 * Number(process.env.FUZZ ?? 1);
const AWKWARD_WORDS = [0, 1, 2, 3, 16, 255, 0xffff, 0x10000, 0x3ffffff, 0x7fffffff, 0xffffffff];
const AWKWARD_NUMBERS = [NaN, Infinity, 0, -1, 1e308, 5e-324, 1e-12, 1e11, 360];
/** The directories lie within this many bytes of the start. */
const HEAD = 900;
const SPECIMENS = [
  "-ot Int16 -a_nodata 9 -a_scale 0.5 -co COMPRESS=LZW -co PREDICTOR=2",
  "-of COG -co BLOCKSIZE=32 -co COMPRESS=DEFLATE -co PREDICTOR=YES",
  "-co BIGTIFF=YES -co ENDIANNESS=BIG -co INTERLEAVE=BAND -co COMPRESS=ZSTD",
  "-co COMPRESS=LERC -co MAX_Z_ERROR=1",
  "-ot Byte -scale -b 1 -b 2 -b 1 -mask 1 -of COG -co BLOCKSIZE=32 -co COMPRESS=JPEG",
  "-ot Byte -scale -b 1 -b 2 -b 1 -co COMPRESS=JPEG",
  "-ot Byte -scale -b 1 -b 2 -b 1 -co COMPRESS=WEBP",
  "-ot Byte -scale 0 2000 0 15 -co NBITS=4 -co COMPRESS=PACKBITS -a_srs ESRI:102014",
  "-ot Byte -scale",
];

function damage(bytes, random) {
  const copy = Buffer.from(bytes);
  for (let edits = random.integer(1, 3); edits > 0; edits--) {
    const at = random.integer(2, Math.min(random() < 0.7 ? HEAD : Infinity, copy.length - 9));
    const roll = random();
    if (roll < 0.5) copy[at] = random.integer(0, 255);
    else if (roll < 0.9) copy.writeUInt32LE(random.pick(AWKWARD_WORDS), at & ~1);
    else copy.writeDoubleLE(random.pick(AWKWARD_NUMBERS), at & ~1);
  }
  return random() < 0.1 ? copy.subarray(0, random.integer(0, copy.length)) : copy;
}

test.skipIf(!hasGdal)(
  "a damaged GeoTIFF is drawn or refused, and nothing is printed",
  { timeout: ROUNDS * 1000 },
  async () => {
    const random = seeded(9);
    const folder = scratchFolder({ "relief.sld": rasterSld("<ShadedRelief/>") });
    const cells = { size: [48, 40], bands: [hills, (column, row) => hills(row, column)] };
    const specimens = SPECIMENS.map((args) => readFileSync(writeTiff(folder, "whole", cells, args)));
    const printers = ["log", "warn", "error"].map((name) => vi.spyOn(console, name));
    const outcomes = { drawn: 0, refused: 0 };
    for (let round = 0; round < ROUNDS; round++) {
      const source = `${round}.tif`;
      writeFileSync(join(folder, source), damage(random.pick(specimens), random));
      const layer = {
        source,
        ...random.pick([{}, { style: "relief.sld", interpolation: "bicubic" }, { options: { u: 1, v: 2 } }]),
      };
      const crs = random.pick([undefined, "EPSG:3857"]);
      try {
        const map = await loadMap(openStorage(folder), "none", { layer });
        const view = await imageView(map, { crs, width: 40, height: 40 });
        await drawBitmap(map, view);
        await Promise.all([identify(map.layers, view, 20, 20), drawLegendEntries(map.layers)]);
        outcomes.drawn++;
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(`in round ${round}`, { cause: error });
        outcomes.refused++;
      }
    }
    expect(Math.min(outcomes.drawn, outcomes.refused)).toBeGreaterThan(ROUNDS / 5);
    expect(printers.flatMap((printer) => printer.mock.calls)).toEqual([]);
  },
);
