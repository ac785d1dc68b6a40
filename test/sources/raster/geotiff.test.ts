// Reading GeoTIFF, checked against GDAL: encodings, nodata, georeferencing, CRSs and bad files.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { WGS84 } from "../../../core/crs/crs.ts";
import { resolveCrs } from "../../../core/crs/lookup.ts";
import { createTransform } from "../../../core/crs/transform.ts";
import { SKIA_DECODER } from "../../../core/render/draw/raster/image-decoder.ts";
import { computedOverview } from "../../../core/sources/raster/computed-overview.ts";
import { openRaster } from "../../../core/sources/raster/open.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { VersionConflict } from "../../../core/storage/storage.ts";
import { hasGdal } from "../../support/gdal.ts";
import { gdal, hills, planesFrom, writeCells, writeTiff } from "../../support/rasters.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { creationOptions, ENCODINGS, greatestDifference, RGB, UNUSUAL_DIRECTORIES, writeOriginals } from "./samples.ts";

const folder = scratchFolder();
const open = (name) => openRaster(openStorage(folder), name, { imageDecoder: SKIA_DECODER });
const readAll = (source, level = source.levels[0]) =>
  level.read({ left: 0, top: 0, width: level.width, height: level.height }, [...source.bands.keys()]);

let made = 0;
function translate(from, ...args) {
  const name = `made-${made++}.tif`;
  gdal(folder, "gdal_translate", "-q", ...args, `${from}.vrt ${name}`);
  return name;
}

describe.skipIf(!hasGdal)("a GeoTIFF", () => {
  beforeAll(() => writeOriginals(folder));

  test.each(ENCODINGS)("of %s, written with %s, has the cells that GDAL reads", async (from, args, tolerance) => {
    const name = translate(from, creationOptions(args));
    const source = await open(name);
    const theirs = planesFrom(folder, source.bands.length, "gdal_translate", name);
    expect(greatestDifference(await readAll(source), theirs)).toBeLessThanOrEqual(tolerance);
    expect(source.envelope.map((side) => Number(side.toFixed(9)))).toEqual([9, 46, 10, 47]);
  });

  test.each(UNUSUAL_DIRECTORIES)("with %s is read", async (_, write) => {
    const path = write(scratchFolder());
    const source = await openRaster(openStorage(dirname(path)), basename(path), { imageDecoder: SKIA_DECODER });
    const [cells] = await readAll(source);
    expect([cells.length, new Set(cells)]).toEqual([8 * 600, new Set([7])]);
  });

  test.each([
    ["an alpha band", "-colorinterp red,green,blue,alpha PHOTOMETRIC=RGB ALPHA=YES"],
    ["an alpha band in LERC", "-colorinterp red,green,blue,alpha PHOTOMETRIC=RGB ALPHA=YES COMPRESS=LERC"],
    ["an alpha band in WebP", "-colorinterp red,green,blue,alpha -of COG COMPRESS=WEBP BLOCKSIZE=64"],
    ["a mask", `${RGB} -mask 4 -of COG COMPRESS=JPEG BLOCKSIZE=64`],
  ])("has no data where %s says so, at every level", async (_, args) => {
    const source = await open(translate("photo", creationOptions(args)));
    for (const level of source.levels) {
      const [red] = await readAll(source, level);
      const edge = 30 / level.scaleX;
      const wrong = red.filter(
        (value, at) => Math.abs((at % level.width) - edge) > 3 && Number.isNaN(value) !== at % level.width < edge,
      );
      expect(wrong).toHaveLength(0);
    }
    expect(source.levels.length).toBe(args.includes("COG") ? 3 : 1);
  });

  test("applies nodata before scale and offset, and takes a block that was never written for nodata", async () => {
    const cells = { size: [64, 16], type: "Int16", bands: [(column) => (column < 20 ? -9 : column)] };
    writeTiff(
      folder,
      "scaled",
      cells,
      creationOptions("-a_nodata -9 -a_scale 0.5 -a_offset 100 SPARSE_OK=YES TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"),
    );
    const [plane] = await readAll(await open("scaled.tif"));
    expect([plane[0], plane[19], plane[20], plane[63]]).toEqual([NaN, NaN, 110, 131.5]);
  });

  test("keeps a colour of which only some bands are nodata", async () => {
    writeTiff(
      folder,
      "red",
      { size: [2, 1], type: "Byte", bands: [(column) => column * 255, () => 0, () => 0] },
      "-a_nodata 0 -co PHOTOMETRIC=RGB",
    );
    expect((await readAll(await open("red.tif"))).map((plane) => [...plane])).toEqual([
      [NaN, 255],
      [NaN, 0],
      [NaN, 0],
    ]);
  });

  test("is georeferenced alike by cell corners, by cell centres, by a matrix and by a world file", async () => {
    const transform = [500_000, 20, 7, 5_200_000, 5, -30];
    writeCells(folder, "turned", { size: [8, 8], bands: [hills], crs: "EPSG:32632", transform });
    for (const args of ["", "-mo AREA_OR_POINT=Point", "-co PROFILE=BASELINE -co TFW=YES"]) {
      expect((await open(translate("turned", args))).transform).toEqual(transform);
    }
    const { envelope } = await open(translate("heights", "-mo AREA_OR_POINT=Point"));
    expect(envelope.map((side) => Number(side.toFixed(9)))).toEqual([9, 46, 10, 47]);
  });

  test.each([
    ["EPSG:2056", 2_600_000, 1_200_000],
    ["ESRI:54009", 3e6, 4e6],
    ["ESRI:102003", -1e6, 5e5],
    ["+proj=longlat +ellps=intl +towgs84=-87,-98,-121", 10, 50],
    ["+proj=utm +zone=33 +south +ellps=GRS80", 4e5, 7e6],
    ["+proj=tmerc +lat_0=31 +lon_0=-110 +k=0.9999 +x_0=213360 +datum=NAD83 +units=us-ft", 9e5, 4e5],
    ["+proj=lcc +lat_1=30 +lat_2=60 +lat_0=40 +lon_0=-97 +x_0=100 +R=6370000", 1e6, 1e6],
    ["+proj=lcc +lat_1=46 +lat_0=46 +lon_0=3 +k_0=0.999 +datum=WGS84", 1e5, 2e5],
    ["+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=30 +datum=WGS84", 1e6, 5e5],
    ["+proj=stere +lat_0=90 +k=0.98 +lon_0=10 +datum=WGS84", 1e6, 5e5],
    ["+proj=laea +lat_0=45 +lon_0=-100 +R=6370997", 1e6, 5e5],
    ["+proj=sinu +R=6371007.181", 1e6, 5e6],
    ["+proj=merc +lat_ts=41 +lon_0=100 +datum=WGS84", 1e6, 5e6],
    ["+proj=omerc +lat_0=4 +lonc=102 +alpha=323 +gamma=322 +k=0.9998 +datum=WGS84", 1e5, 1e5],
  ])("in %s lies where GDAL has it", async (crs, x, y) => {
    const name = translate("heights", ["-a_srs", crs]);
    const printed = execFileSync("gdaltransform", ["-s_srs", crs, "-t_srs", "OGC:CRS84"], {
      input: `${x} ${y}`,
      encoding: "utf8",
    });
    const [longitude, latitude] = printed.split(" ").map(Number);
    const ours = new Float64Array(2);
    (await createTransform(await resolveCrs((await open(name)).crs), WGS84))(x, y, ours);
    expect(Math.hypot(ours[0] - longitude, ours[1] - latitude)).toBeLessThan(2e-5);
  });

  test("gets a computed overview that equals GDAL's average", async () => {
    const name = translate("holed", "-a_nodata nan -srcwin 0 0 148 100");
    const source = await open(name);
    const theirs = planesFrom(folder, 1, "gdal_translate", "-r average -outsize 50% 50%", name);
    expect(
      greatestDifference(await readAll(source, computedOverview(source.levels[0], "average")), theirs),
    ).toBeLessThan(0.001);
  });

  test("never mixes two versions", async () => {
    const name = translate("heights", "-ot Float64");
    const source = await open(name);
    writeFileSync(join(folder, name), readFileSync(join(folder, translate("holed"))));
    await expect(readAll(source)).rejects.toThrow(VersionConflict);
  });

  test("that cannot be drawn is refused with its name and the cause", async () => {
    const cog = readFileSync(join(folder, translate("heights", "-of COG -co BLOCKSIZE=64")));
    writeFileSync(join(folder, "cut.tif"), cog.subarray(0, -2000));
    writeFileSync(join(folder, "page.tif"), "<html>Not found, and so sorry</html>");
    await expect((await open("cut.tif")).verify()).rejects.toThrow("cut.tif: the TIFF is damaged: it ends too soon");
    await expect(open("page.tif")).rejects.toThrow("page.tif: is not a TIFF file");
    await expect(open("absent.tif")).rejects.toThrow("absent.tif: the file was not found");
    await expect(open(translate("heights", "-co COMPRESS=LZMA"))).rejects.toThrow("its compression, LZMA, is not read");
    await expect(open(translate("heights", "-ot CFloat32"))).rejects.toThrow("its cells are complex");
    await expect(open(translate("heights", "-co PROFILE=BASELINE"))).rejects.toThrow("is not georeferenced");
    await expect(open(translate("heights", "-gcp 0 0 1 1 -gcp 9 0 2 1 -gcp 0 9 1 2"))).rejects.toThrow(
      "control points",
    );
  });
});
