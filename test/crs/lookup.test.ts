// Resolving a CRS from codes, WKT and PROJ strings.
import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { CRS84, sameCoordinates, WEB_MERCATOR, WGS84 } from "../../core/crs/crs.ts";
import { crsOfData, resolveCrs } from "../../core/crs/lookup.ts";
import { createTransform } from "../../core/crs/transform.ts";
import { EPSG_SAMPLES } from "./epsg-samples.ts";
import { cs2cs, hasProj, projinfo } from "./proj.ts";

async function project(name, longitude, latitude) {
  const out = new Float64Array(2);
  expect((await createTransform(WGS84, await resolveCrs(name)))(longitude, latitude, out)).toBe(true);
  return [...out];
}

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

describe("names", () => {
  it.each([
    "2056",
    " epsg:2056\0",
    "EPSG::2056",
    "+init=epsg:2056",
    "urn:ogc:def:crs:EPSG::2056",
    "urn:x-ogc:def:crs:EPSG:6.9:2056",
    "http://www.opengis.net/def/crs/EPSG/0/2056",
    "http://www.opengis.net/gml/srs/epsg.xml#2056",
  ])("reads %j", async (name) => {
    expect((await resolveCrs(name)).id).toBe("EPSG:2056");
  });

  it("knows a code's area of use", async () => {
    expect((await resolveCrs("2056")).definition.area).toEqual([5.96, 45.82, 10.49, 47.81]);
  });

  it("knows the official axis order", async () => {
    const names = [
      "EPSG:4326",
      "CRS:84",
      "EPSG:3035",
      "EPSG:31467",
      "EPSG:27700",
      "EPSG:32661",
      "EPSG:3031",
      "EPSG:4258",
    ];
    const systems = await Promise.all(names.map((name) => resolveCrs(name)));
    expect(systems.map((crs) => crs.northFirst)).toEqual([true, false, true, true, false, true, false, true]);
    expect(await resolveCrs("urn:ogc:def:crs:OGC:1.3:CRS84")).toBe(CRS84);
  });

  it.each([
    ["EPSG:4258", WGS84, true],
    ["EPSG:4269", WGS84, true],
    ["EPSG:4267", WGS84, false],
    ["EPSG:4807", WGS84, false],
    ["+proj=longlat +datum=WGS84", WGS84, true],
    ["+proj=merc +a=6378137 +b=6378137 +nadgrids=@null", WEB_MERCATOR, true],
    ["EPSG:3395", WEB_MERCATOR, false],
  ])("tells whether %s needs a transform", async (name, other, same) => {
    expect(sameCoordinates(await resolveCrs(name), other)).toBe(same);
  });

  it.each([
    ["EPSG:987654", /EPSG:987654 .* no horizontal system/],
    ["EPSG:5703", /no horizontal system/],
    ["ESRI:54042", /"wintri", is not supported/],
    ["Swiss grid", /not a code/],
    ["+proj=utm +zone=99", /zone must be 1 to 60/],
    ["+proj=tmerc +lon_0=east", /\+lon_0=east is not a number/],
    ["+proj=tmerc +ellps=potato", /\+ellps=potato is not known/],
    ["+proj=tmerc +units=cubit", /\+units=cubit is not known/],
    ["+proj=lcc +lat_1=30 +lat_2=-30", /make no projection/],
    ['PROJCS["cut",GEOGCS["short"', /cut short/],
    ['LOCAL_CS["site",UNIT["metre",1]]', /no place on a map/],
    [`+proj=longlat +nadgrids=${Array(17).fill("@a.gsb")}`, /over 16 grids/],
    ["A[".repeat(100), /nested too deeply/],
    ["+proj=merc ".repeat(5000), /longer than 50000/],
  ])("refuses %#", async (name, cause) => {
    await expect(resolveCrs(name)).rejects.toThrow(cause);
  });

  it("falls back on a later name, and on WGS 84 for data in degrees that names no CRS", async () => {
    expect((await resolveCrs(["EPSG:987654", "EPSG:2056"])).id).toBe("EPSG:2056");
    expect(await crsOfData([], [0, -90, 360, 90])).toBe(WGS84);
    await expect(crsOfData([], [5e5, 5e6, 6e5, 6e6])).rejects.toThrow(/set "crs" on its layer/);
  });

  it("loads neither proj4 nor the table for WGS 84 and Web Mercator", () => {
    const script = `
      import { createRequire } from "node:module";
      import { resolveCrs } from "./core/crs/lookup.ts";
      import { transformEnvelope } from "./core/crs/transform.ts";
      const loaded = () => ["proj4", "crs/table"].filter((name) => urls.some((url) => url.includes(name)));
      const urls = [];
      createRequire(import.meta.url)("node:module").registerHooks({ load: (url, ...[context, next]) => (urls.push(url), next(url, context)) });
      await transformEnvelope([0, 0, 1, 1], await resolveCrs("EPSG:4326"), await resolveCrs("EPSG:3857"));
      const before = loaded();
      await resolveCrs("EPSG:2056");
      console.log(JSON.stringify([before, loaded()]));`;
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
    expect(JSON.parse(output)).toEqual([[], ["proj4", "crs/table"]]);
  });
});

describe("WKT", () => {
  it.each(EPSG_SAMPLES)("that carries the code $code resolves by code", async ({ code, wkt }) => {
    // EPSG:7415 is a compound system, and its WKT 1 also carries the code of its horizontal part.
    expect((await resolveCrs(wkt)).id).toBe(code === "EPSG:7415" ? "EPSG:28992" : code);
  });

  it("of WGS 84 resolves to the built-in CRS", async () => {
    const datum = 'DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]]';
    const wkt = `GEOGCS["WGS 84",${datum},PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]`;
    expect(await resolveCrs(wkt)).toBe(WGS84);
  });

  it("is read from the PROJ string in GDAL's EXTENSION", async () => {
    const text = "+proj=laea +lat_0=40 +lon_0=20 +ellps=intl +towgs84=-87,-98,-121 +units=km";
    const geographic = 'GEOGCS["unknown",DATUM["unknown",SPHEROID["unknown",6378388,297]],PRIMEM["unknown",0]]';
    const wkt = `PROJCS["unknown",${geographic},PROJECTION["custom_proj4"],UNIT["unknown",1000],EXTENSION["PROJ4","${text}"]]`;
    expect(await project(wkt, 21, 41)).toEqual(await project(text, 21, 41));
  });
});

describe.skipIf(!hasProj)("definitions", () => {
  const withoutCodes = (wkt) => wkt.replaceAll(/,(AUTHORITY|ID)\[[^\]]*\]/g, "");

  it.each([
    [2056, 8, 47],
    [2263, -74, 40.7],
    [3031, 60, -75],
    [3375, 102, 4],
    [3857, 30, 60],
    [5514, 15, 50],
    [27572, 2, 47],
    [28992, 5, 52],
    [2053, 29, -26],
  ])("reads each dialect of WKT for EPSG:%d without its codes", async (code, ...place) => {
    const truth = await project(`EPSG:${code}`, ...place);
    for (const dialect of ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"]) {
      const found = await project(withoutCodes(projinfo(`EPSG:${code}`, dialect)), ...place);
      expect(distance(found, truth), dialect).toBeLessThan(0.01);
    }
  });

  it("follows edited WKT, and not the code left in it", async () => {
    const wkt = projinfo("EPSG:32632", "WKT1_GDAL");
    expect((await resolveCrs(wkt)).id).toBe("EPSG:32632");
    expect((await project(wkt.replace("500000", "32500000"), 9, 50))[0]).toBeCloseTo(32_500_000);
  });

  it("reads the horizontal part of a compound system", async () => {
    expect((await resolveCrs(projinfo("EPSG:7415", "WKT2_2019"))).id).toBe("EPSG:7415");
    expect(await project("EPSG:7415", 5, 52)).toEqual(await project("EPSG:28992", 5, 52));
  });

  it.each([
    "+proj=tmerc +lon_0=9 +x_0=3.5e+6 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
    "+proj=lcc +lat_1=46.8 +lat_0=46.8 +k_0=0.99987742 +a=6378249.2 +b=6356515 +pm=paris +towgs84=-168,-60,320",
    "+proj=aea +lat_1=40 +lat_2=50 +lon_0=7d26'22.5\"E +datum=WGS84 +units=us-ft",
    "+proj=utm +zone=32 +south +ellps=WGS84",
    "+proj=tmerc +lon_0=9 +R=6371000",
    "+proj=stere +lat_0=90 +lat_ts=60 +R=6371000",
    "+proj=ortho +lat_0=40 +lon_0=10 +ellps=WGS84",
    "+proj=geos +h=35785831 +sweep=x +ellps=WGS84",
  ])("agrees with cs2cs on %s, and on its WKT 2", async (text) => {
    const [truth] = cs2cs("EPSG:4326", `${text} +type=crs`, [[48, 8]]);
    expect(distance(await project(text, 8, 48), truth)).toBeLessThan(0.05);
    expect(distance(await project(projinfo(`${text} +type=crs`, "WKT2_2019"), 8, 48), truth)).toBeLessThan(0.05);
  });
});
