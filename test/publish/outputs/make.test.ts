// Tests what a map's outputs contain, and which of them are drawn again after a change.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { describe, expect, test } from "vitest";
import { makeOutputs } from "../../../core/publish/outputs/make.ts";
import { removeOutputs } from "../../../core/publish/outputs/remove.ts";
import { VersionConflict } from "../../../core/storage/storage.ts";
import { startAws } from "../../support/aws.ts";
import { decode, pixelAt } from "../../support/pictures.ts";
import { hasProgram } from "../../support/programs.ts";
import { districts, EACH, square, STYLE, town } from "./districts.ts";

const THREE = [{ name: "A" }, { name: "B" }, { name: "C" }];
const ALL = { path: "all.png", bbox: [-1, -1, 22, 2], size: [230, 30] };
const withB = (change) => districts(THREE[0], { name: "B", ...change }, THREE[2]);
const centreOf = async (bytes) => pixelAt(await decode(bytes), 30, 20);

describe("an output", () => {
  test("is in the format of its extension, and nothing follows its end", async () => {
    const starts = { "a.png": "\x89PNG", "a.JPEG": "\xff\xd8", "a.webp": "RIFF", "a.pdf": "%PDF", "a.svg": "<?xml" };
    const fixture = await town(
      districts(...THREE),
      Object.keys(starts).map((path) => ({ ...ALL, path })),
    );
    expect((await fixture.make()).made).toEqual(Object.keys(starts));
    for (const [path, start] of Object.entries(starts)) {
      expect(Buffer.from(await fixture.read(path)).toString("latin1", 0, start.length)).toBe(start);
    }
    expect(execFileSync("tail", ["-c7", `${fixture.location}/.tilepress/outputs/town/a.svg`]).toString()).toBe(
      "</svg>\n",
    );
  });

  test.skipIf(!hasProgram("gdalinfo"))("has a world file that GDAL reads as its bbox", async () => {
    const paths = ["a.png", "a.jpeg", "a.webp"];
    const fixture = await town(
      districts(...THREE),
      paths.map((path) => ({ ...ALL, path, size: [230, 60], worldFile: true })),
    );
    await fixture.make();
    expect(await fixture.paths()).toEqual(["a.jgw", "a.jpeg", "a.pgw", "a.png", "a.webp", "a.wpw"]);
    for (const path of paths.slice(0, 2)) {
      const { cornerCoordinates } = JSON.parse(
        execFileSync("gdalinfo", ["-json", `${fixture.location}/.tilepress/outputs/town/${path}`]),
      );
      expect(cornerCoordinates).toMatchObject({ upperLeft: [-1, 2], lowerRight: [22, -1] });
    }
  });

  test("frames each feature with its margin, unstretched", async () => {
    const fixture = await town(districts(...THREE), [{ ...EACH, margin: 0.5 }]);
    await fixture.make();
    const image = await decode(await fixture.read("districts/B.png"));
    const alphas = [
      [21, 11],
      [38, 28],
      [18, 20],
      [41, 20],
      [30, 8],
      [30, 31],
    ].map(([x, y]) => pixelAt(image, x, y)[3]);
    expect(alphas).toEqual([255, 255, 0, 0, 0, 0]);
  });

  test("frames a point, and islands on both sides of the dateline", async () => {
    const islands = { type: "MultiPolygon", coordinates: [square(178).coordinates, square(-179).coordinates] };
    const shapes = [islands, { type: "Point", coordinates: [5, 5] }, null];
    const features = districts(...THREE).map((feature, index) => ({ ...feature, geometry: shapes[index] }));
    const fixture = await town(features, [{ ...EACH, margin: 0, worldFile: true }]);
    expect(await fixture.make()).toMatchObject({ made: ["districts/A.png", "districts/B.png"], problems: [] });
    const pixelWidth = async (name) => parseFloat(Buffer.from(await fixture.read(`districts/${name}.pgw`)).toString());
    expect((await pixelWidth("A")) * 60).toBeCloseTo(4);
    expect((await pixelWidth("B")) * 40 * 111_319.5).toBeCloseTo(500);
    const image = await decode(await fixture.read("districts/A.png"));
    expect([5, 30, 55].map((x) => pixelAt(image, x, 20)[3])).toEqual([255, 0, 255]);
  });

  test("is not made for a feature that fails the layer's filter", async () => {
    const fixture = await town(districts(...THREE), [{ ...EACH, path: "{id}.png" }], {
      layer: { filter: "name <> 'B'" },
    });
    expect((await fixture.make()).made).toEqual(["0.png", "2.png"]);
  });

  test("keeps any value within one file name, and gives each feature its own", async () => {
    const names = [
      "../../x",
      "a/b\\c",
      "..",
      "",
      null,
      "Zürich",
      "zu\u0308rich",
      "ZÜRICH-2",
      "{name}$&",
      "NUL",
      "é".repeat(300),
    ];
    const fixture = await town(districts(...names.map((name) => ({ name }))), [{ ...EACH, path: "{name}/{name}.png" }]);
    const { made } = await fixture.make();
    expect(made.map((path) => path.split("/")[0])).toEqual([
      "__.._x",
      "a_b_c",
      "_",
      "_",
      "_",
      "Zürich",
      "zürich",
      "ZÜRICH-2",
      "_name_",
      "NUL_",
      "é".repeat(40),
    ]);
    expect(made.slice(2, 7)).toEqual(["_/_.png", "_/_-2.png", "_/_-3.png", "Zürich/Zürich.png", "zürich/zürich-2.png"]);
    expect(await fixture.paths()).toEqual(made.toSorted());
  });
});

describe("making outputs again", () => {
  test("redraws only the images that show a change", async () => {
    const fixture = await town(districts(...THREE), [ALL, EACH]);
    await fixture.make();
    expect(await fixture.make()).toMatchObject({ made: [], kept: 4 });
    await fixture.setFeatures(withB({ note: "the style does not read this" }));
    expect(await fixture.make()).toMatchObject({ made: [], kept: 4 });
    await fixture.setFeatures(withB({ colour: "#0000ff" }));
    expect(await fixture.make()).toMatchObject({ made: ["all.png", "districts/B.png"], kept: 2 });
    expect(await centreOf(await fixture.read("districts/B.png"))).toEqual([0, 0, 255, 255]);
    await fixture.setOutputs([{ ...ALL, dpi: 300 }, EACH]);
    expect((await fixture.make()).made).toEqual(["all.png"]);
    await fixture.put("districts.sld", STYLE.replace("</Fill>", "</Fill><Stroke/>"));
    expect((await fixture.make()).made).toHaveLength(4);
  });

  test("removes what is no longer wanted, and restores what was lost", async () => {
    const fixture = await town(districts(...THREE), [{ ...ALL, worldFile: true }, EACH]);
    await fixture.make();
    await fixture.setFeatures(withB({ name: "D" }));
    expect(await fixture.make()).toMatchObject({ made: ["districts/D.png"], removed: ["districts/B.png"] });
    rmSync(`${fixture.location}/.tilepress/outputs/town/all.pgw`);
    await fixture.put(".tilepress/outputs/town/districts/A.png", "overwritten");
    expect((await fixture.make()).made).toEqual(["all.png", "districts/A.png"]);
    await fixture.put(".tilepress/state/maps/town/outputs.json", '{"format":1,"receipts":[["all.png",null]]}');
    expect((await fixture.make()).made).toHaveLength(4);
    await fixture.setOutputs(undefined);
    expect((await fixture.make()).removed).toHaveLength(5);
    expect(await fixture.paths()).toEqual([]);
  });

  test("resumes where it was stopped", async () => {
    const fixture = await town(districts(...THREE), [EACH]);
    const steps = [];
    for (let round = 0; round < 3; round++) steps.push(await fixture.make({ shouldStop: () => true }));
    expect(steps.map(({ made, finished }) => [...made, finished])).toEqual([
      ["districts/A.png", false],
      ["districts/B.png", false],
      ["districts/C.png", true],
    ]);
  });

  test("repairs images that a job for an older revision overwrote", async () => {
    const fixture = await town(districts(...THREE), [EACH]);
    const older = await fixture.load();
    await fixture.put("districts.sld", STYLE.replace(/<ogc:Prop.*PropertyName>/, "#00ff00"));
    await fixture.make();
    await expect(makeOutputs(older)).rejects.toThrow(VersionConflict);
    await fixture.make();
    expect(await centreOf(await fixture.read("districts/A.png"))).toEqual([0, 255, 0, 255]);
  });

  test.each([
    [{ each: "district" }, 'there is no layer "district" (did you mean "districts"?)'],
    [{ path: "districts/{nme}.png" }, '"nme"'],
    [{ size: [40_000, 10] }, "over the limit"],
  ])("keeps the last good files, and makes the others, given %j", async (fault, message) => {
    const fixture = await town(districts(...THREE), [EACH]);
    await fixture.make();
    await fixture.setOutputs([{ ...EACH, ...fault }, ALL]);
    const report = await fixture.make();
    expect(report).toMatchObject({ made: ["all.png"], removed: [] });
    expect(report.problems[0]).toMatch(/^town.map.json: the output "districts/);
    expect(report.problems[0]).toContain(message);
  });
});

test.each([
  [[{ path: "../a.png" }], "outputs[0].path must be a relative path"],
  [[{ path: "/etc/a.png" }], "outputs[0].path must be a relative path"],
  [[{ path: "a.gif" }], "outputs[0].path must end in"],
  [[{ path: "a.png" }, { path: "./A.png" }], "two outputs have the path"],
  [[{ path: "a.png", each: "districts" }], "needs a {column}"],
  [[{ path: "{name}.png" }], "each is missing"],
  [[{ path: "a.pdf", worldFile: true }], "worldFile is only for"],
  [[{ ...EACH, bbox: [0, 0, 1, 1] }], "bbox cannot go with each"],
])("a map file with the outputs %j is refused", async (outputs, message) => {
  await expect((await town(districts(...THREE), outputs)).load()).rejects.toThrow(message);
});

test("in a bucket, outputs have their type, survive faults, and are deleted with their map", async () => {
  const aws = await startAws();
  try {
    const fixture = await town(districts(...THREE), [{ ...EACH, path: "{name}.pdf" }], {
      location: await aws.createBucket("maps"),
    });
    aws.proxy.intercept = () => ["throttle", "lost", undefined, undefined, undefined][aws.proxy.requests.length % 5];
    expect((await fixture.make()).made).toHaveLength(3);
    aws.proxy.reset();
    expect(await fixture.make()).toMatchObject({ made: [], kept: 3 });
    expect(aws.proxy.requests.filter(({ method }) => method === "PUT")).toEqual([]);
    const head = await aws.s3.send(new HeadObjectCommand({ Bucket: "maps", Key: ".tilepress/outputs/town/A.pdf" }));
    expect(head.ContentType).toBe("application/pdf");
    expect(await removeOutputs((await fixture.load()).derived, "town")).toHaveLength(3);
    expect(await fixture.paths()).toEqual([]);
  } finally {
    await aws.stop();
  }
});
