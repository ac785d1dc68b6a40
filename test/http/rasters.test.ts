import { expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import { hasGdal } from "../support/gdal.ts";
import { decode, expectPicture, pixelAt } from "../support/pictures.ts";
import { colourMap, rasterSld, writeTiff } from "../support/rasters.ts";
import { scratchFolder } from "../support/scratch.ts";
import { openService, withQuery } from "../support/service.ts";

const folder = scratchFolder({
  "sea.map.json": { layers: [{ name: "depth", source: "depth.tif", style: "depth.sld" }] },
  "depth.sld": rasterSld(colourMap("ramp", [-50, "#000080"], [0, "#ffffff"])),
});
const { get } = openService(folder);
const MAP = {
  SERVICE: "WMS",
  VERSION: "1.1.1",
  LAYERS: "sea",
  STYLES: "",
  SRS: "EPSG:4326",
  BBOX: "9,46,10,47",
  WIDTH: 40,
  HEIGHT: 40,
};

test.skipIf(!hasGdal)("WMS returns a raster's cell, its legend, and the raster styled by SLD_BODY", async () => {
  writeTiff(
    folder,
    "depth",
    { size: [4, 4], type: "Int16", bands: [(column, row) => column + row * 10] },
    "-a_nodata 0 -a_scale -0.1",
  );
  const infoAt = async (X, Y) =>
    (
      await get(
        withQuery("/wms", {
          ...MAP,
          REQUEST: "GetFeatureInfo",
          QUERY_LAYERS: "sea",
          INFO_FORMAT: "application/json",
          X,
          Y,
        }),
      )
    ).json().features;
  expect(await infoAt(39, 20)).toMatchObject([
    { properties: { band1: -2.3 }, geometry: { coordinates: [9.875, 46.375] } },
  ]);
  expect(await infoAt(9, 9)).toEqual([]);

  const legend = await get(
    withQuery("/wms", { SERVICE: "WMS", REQUEST: "GetLegendGraphic", LAYER: "sea", FORMAT: "image/png" }),
  );
  const picture = await legend.picture();
  expect([pixelAt(picture, 10, 6), pixelAt(picture, 10, picture.height - 6)]).toEqual([
    [0, 0, 128, 255],
    [255, 255, 255, 255],
  ]);

  const SLD_BODY = rasterSld(colourMap("ramp", [0, "#ff0000"])).replace("<NamedLayer>", "<NamedLayer><Name>sea</Name>");
  const restyled = await get(withQuery("/wms", { ...MAP, REQUEST: "GetMap", FORMAT: "image/png", SLD_BODY }));
  expect(pixelAt(await restyled.picture(), 30, 30)).toEqual([255, 0, 0, 255]);
});

test("the Atlantic example matches its picture, as a PNG and as an SVG", async () => {
  const map = await openMap("examples/atlantic/atlantic.map.json");
  const view = { crs: "EPSG:3857", bbox: [-9e6, 3.5e6, -7e6, 5e6], width: 240 };
  const png = await map.render(view);
  await expectPicture(png, `${import.meta.dirname}/../render/draw/raster/pictures/gulf-stream.png`);
  const svg = Buffer.from(await map.render({ ...view, format: "svg" })).toString();
  const [, width, base64] = /<image [^>]*width="(\d+)"[^>]*base64,([^"]+)/.exec(svg);
  const embedded = await decode(Buffer.from(base64, "base64"));
  expect([width, embedded.width]).toEqual(["960", 240]);
  expect(pixelAt(embedded, 10, 10)).toEqual(pixelAt(await decode(png), 10, 10));
});
