import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { WGS84 } from "../../core/crs/crs.ts";
import { resolveCrs } from "../../core/crs/lookup.ts";
import { createTransform } from "../../core/crs/transform.ts";
import { openMap } from "../../core/index.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { ntv2File, SUBGRIDS } from "./ntv2-file.ts";
import { cs2cs, hasProj } from "./proj.ts";

const withGrid = (name) => `+proj=longlat +ellps=bessel +nadgrids=${name}`;
const reading = (bytes) => ({ readGrid: async (name) => (name === "local.gsb" ? bytes : undefined) });

describe("NTv2 grids", () => {
  it.skipIf(!hasProj).each([true, false])("shift as cs2cs does, there and back (little-endian: %s)", async (little) => {
    const bytes = ntv2File(SUBGRIDS, little);
    const places = [
      [5.3, 45.9],
      [7.4, 47.6],
      [9.9, 49.2],
    ];
    const path = join(scratchFolder({ "local.gsb": bytes }), "local.gsb");
    const truths = cs2cs(`${withGrid(path)} +type=crs`, "OGC:CRS84", places);
    const crs = await resolveCrs(withGrid("local.gsb"), reading(bytes));
    const [there, back] = [await createTransform(crs, WGS84), await createTransform(WGS84, crs)];
    const out = new Float64Array(2);
    for (const [index, place] of places.entries()) {
      there(...place, out);
      expect([...out]).toEqual(truths[index].map((value) => expect.closeTo(value, 7)));
      back(...truths[index], out);
      expect([...out]).toEqual(place.map((value) => expect.closeTo(value, 7)));
    }
  });

  it("must exist and be complete, unless they are marked as optional", async () => {
    await expect(resolveCrs(withGrid("other.gsb"), reading())).rejects.toThrow(/other.gsb is not in the workspace/);
    await expect(resolveCrs(withGrid("@other.gsb"), reading())).resolves.toBeDefined();
    const cutShort = reading(ntv2File(SUBGRIDS).subarray(0, 500));
    await expect(resolveCrs(withGrid("local.gsb"), cutShort)).rejects.toThrow(/^local.gsb: .* cut short/);
  });

  it("are read from the workspace's grids folder", async () => {
    const folder = scratchFolder({
      "grids/local.gsb": ntv2File([{ ...SUBGRIDS[0], shift: () => [36, -36] }]),
      "data/place.fgb": await flatGeobuf([{ type: "Point", coordinates: [7, 47] }]),
      "map.map.json": { layers: [{ source: "data/place.fgb", crs: withGrid("local.gsb") }] },
    });
    const map = await openMap(join(folder, "map.map.json"));
    const image = await decode(
      await map.render({ crs: "EPSG:4326", bbox: [6.99, 46.99, 7.02, 47.02], width: 90, height: 90 }),
    );
    expect([pixelAt(image, 60, 30)[3] > 0, pixelAt(image, 30, 60)[3] > 0]).toEqual([true, false]);
  });
});
