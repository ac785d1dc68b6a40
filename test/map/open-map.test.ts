// Tests the library's `openMap`: following changed files, revisions, image sizes, and the errors in a map file.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import { loadMap } from "../../core/map/load.ts";
import { listMaps } from "../../core/map/workspace.ts";
import { openStorage } from "../../core/storage/open.ts";
import { box, feature, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { fill, rule, sld } from "../support/styles.ts";

const data = await flatGeobuf([feature(polygon(box(0, 0, 20, 10)), { name: "field" })]);
const red = sld(rule(fill("#ff0000")));
const centre = async (map) => pixelAt(await decode(await map.render({ width: 20 })), 10, 5);
const withMapFile = (file, more) =>
  openMap(join(scratchFolder({ "a.fgb": data, "a.sld": red, "m.map.json": file, ...more }), "m.map.json"));

test("a FlatGeobuf file is a map, styled by the SLD of its name", async () => {
  const folder = scratchFolder({ "a.fgb": data, "a.sld": red, "b.map.json": {}, "data/c.fgb": data });
  expect(await centre(await openMap(pathToFileURL(join(folder, "a.fgb"))))).toEqual([255, 0, 0, 255]);
  expect(await listMaps(openStorage(folder))).toEqual(["a", "b"]);
});

test("the next image shows a changed style, a new one, or the error in one", async () => {
  const folder = scratchFolder({ "a.fgb": data });
  const map = await openMap(join(folder, "a.fgb"));
  const plain = await centre(map);
  writeFileSync(join(folder, "a.sld"), red);
  expect(await centre(map)).toEqual([255, 0, 0, 255]);
  writeFileSync(join(folder, "a.sld"), "<StyledLayerDescriptor>\n<oops");
  await expect(centre(map)).rejects.toThrow(/^a\.sld:2: /);
  rmSync(join(folder, "a.sld"));
  expect(await centre(map)).toEqual(plain);
  rmSync(join(folder, "a.fgb"));
  await expect(centre(map)).rejects.toThrow("a.fgb: the file was not found");
});

test("a revision follows what can change a tile, and nothing else", async () => {
  const file = { title: "One", layers: [{ source: "a.fgb", style: "a.sld" }] };
  const folder = scratchFolder({ "a.fgb": data, "a.sld": red, "m.map.json": file });
  const after = async (name, content) => {
    writeFileSync(join(folder, name), content);
    const { revision, styleRevision } = await loadMap(openStorage(folder), "m");
    return { revision, styleRevision };
  };
  const first = await after("notes.txt", "");
  expect(await after("m.map.json", JSON.stringify({ ...file, title: "Two" }))).toEqual(first);
  const edited = await after("a.fgb", await flatGeobuf([feature(polygon(box(0, 0, 5, 5)), { name: "lot" })]));
  expect([edited.revision === first.revision, edited.styleRevision === first.styleRevision]).toEqual([false, true]);
  expect((await after("a.sld", sld(rule(fill("#0000ff"))))).styleRevision).not.toBe(first.styleRevision);
});

describe("the size and bounds of an image", () => {
  test.each([
    [{}, [1024, 512]],
    [{ width: 100 }, [100, 50]],
    [{ height: 100 }, [200, 100]],
    [{ bbox: [0, 0, 1, 4], height: 40 }, [10, 40]],
    [{ bbox: [170, 0, -170, 10], width: 40 }, [40, 20]],
  ])("%j gives an image of %j", async (options, size) => {
    const { width, height } = await decode(
      await (await withMapFile({ layers: [{ source: "a.fgb" }] })).render(options),
    );
    expect([width, height]).toEqual(size);
  });

  test.each([
    [{ bbox: [0, 5, 1, 5] }, /bbox must be/],
    [{ bbox: [0, 0, NaN, 1] }, /bbox must be/],
    [{ width: 1.5 }, /whole numbers/],
    [{ width: 1e6 }, /over the limit/],
    [{ width: 20_000, height: 20_000, format: "jpg" }, /over the limit/],
    [{ dpi: 0 }, /dpi must be/],
    [{ format: "gif" }, /"gif" is not one of/],
    [{ crs: "EPSG:1" }, /EPSG:1/],
  ])("%j is refused", async (options, message) => {
    await expect((await withMapFile({ layers: [{ source: "a.fgb" }] })).render(options)).rejects.toThrow(message);
  });

  test.each([
    [1, 2, 0],
    [1, 0, -1],
    [25, 0, 0],
    [1.5, 0, 0],
    ["length", 0, 0],
  ])("there is no tile %s/%s/%s", async (z, x, y) => {
    await expect((await withMapFile({ layers: [{ source: "a.fgb" }] })).tile({ z, x, y })).rejects.toMatchObject({
      fault: "missing",
    });
  });
});

describe("a map file", () => {
  const layers = [{ source: "a.fgb", style: "a.sld" }];

  test.each([
    [{ layer: layers }, 'm.map.json: unknown key "layer" (did you mean "layers"?)'],
    [{ layers: [{ sorce: "a.fgb" }] }, 'm.map.json: unknown key "sorce" in layers[0] (did you mean "source"?)'],
    [{ layers: [] }, "m.map.json: layers must hold a layer"],
    [[], "m.map.json: "],
    [{ layers, background: "reddish" }, 'm.map.json: background "reddish" is not a colour'],
    [{ layers: [{ source: "a.fgb", opacity: 2 }] }, "m.map.json: layers[0].opacity must be"],
    [{ layers: [{ source: "a.fgb", minzoom: 5, maxzoom: 4 }] }, "minzoom is above its maxzoom"],
    [
      { layers: [{ source: "a.fgb", filter: "nme = 'x'" }] },
      /m\.map\.json: the filter of layer "a": .*did you mean "name"/,
    ],
    [{ layers: [{ source: "b.fgb" }] }, "b.fgb: the file was not found"],
    [{ layers: [{ source: "a.fgb", style: "b.sld" }] }, "b.sld: the file was not found"],
    [{ layers: [{ source: "../a.fgb" }] }, /workspace/],
    [{ layers, refresh: "daily" }, "m.map.json: refresh must be"],
    ['{\n"layers": [\n{"source" "a.fgb"}]}', "m.map.json:3: is not valid JSON"],
  ])("%j is refused", async (file, message) => {
    await expect(withMapFile(file)).rejects.toThrow(message);
  });

  const text = JSON.stringify({ title: "Zürich", layers });
  test.each([
    ["a byte order mark", `\ufeff${text}`],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["comments and trailing commas", `// mine\r\n${text.replace("}]", "}, /* more */ ]")}`],
    ["Windows paths", text.replace("a.sld", "styles\\\\a.sld")],
  ])("may have %s", async (_, file) => {
    expect(await centre(await withMapFile(file, { "styles/a.sld": red }))).toEqual([255, 0, 0, 255]);
  });
});
