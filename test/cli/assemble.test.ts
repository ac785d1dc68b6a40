import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openSource } from "../../core/index.ts";
import { envelope, transform } from "../../core/toolkit/index.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI } from "../support/serve.ts";

const border = { type: "Polygon", coordinates: [[0, 1, 1, 0, 0].map((x, at) => [x * 900, [0, 0, 900, 900, 0][at]])] };
const folder = scratchFolder({
  "isobaths.csv": [
    "depth,wkt",
    '-10,"LINESTRING(300 0,300 400)"',
    '-20,"LINESTRING(600 900,600 0)"',
    '-10,"LINESTRING(300 900,300 402)"',
  ].join("\n"),
  "border.geojson": await transform(border, "EPSG:3857", "EPSG:4326"),
});

function assemble(output, ...flags) {
  const command = [CLI, "assemble", "isobaths.csv", "--source-crs", "EPSG:3857", "-o", output, ...flags];
  return spawnSync(process.execPath, command, { cwd: folder, encoding: "utf8" });
}

test("writes the areas in order and in the CRS of the lines, within a border in another CRS", async () => {
  const flags = ["--value", "depth", "--tolerance", "2", "--border", "border.geojson"];
  const { status, stdout, stderr } = assemble("depths.fgb", ...flags);
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toContain("Wrote 3 areas to depths.fgb");
  const source = await openSource(join(folder, "depths.fgb"));
  const areas = [];
  for await (const { properties, geometry } of source.features()) {
    areas.push([properties.min, properties.max, envelope(geometry).map(Math.round).join()]);
  }
  expect(areas).toEqual([
    [null, -20, "600,0,900,900"],
    [-20, -10, "300,0,600,900"],
    [-10, null, "0,0,300,900"],
  ]);
  expect(JSON.stringify((await source.info()).crs)).toContain("EPSG:3857");
});

test("says what could not be closed and where, in words or as JSON", () => {
  const flags = ["--value", "-10", "--where", "depth = -10", "--border", "0,0,900,900"];
  expect(assemble("gap.fgb", ...flags).stderr).toContain("at 300,400: a line of -10 ends 2 from the nearest loose end");
  expect(JSON.parse(assemble("gap.fgb", ...flags, "--json").stdout).problems).toMatchObject([
    { kind: "unclosed", position: [300, 400], gap: 2 },
    { kind: "unclosed", position: [300, 402], gap: 2 },
  ]);
});

test.each([
  [["--value", "dept"], 1, 'isobaths.csv: the data has no attribute "dept"'],
  [["--value", "depth", "--border", "absent.fgb"], 1, "absent.fgb"],
  [["--value", "depth", "--border", "0,0,900"], 2, "Give four numbers"],
])("%j is refused, and nothing is written", (flags, code, message) => {
  const { status, stderr } = assemble("refused.fgb", ...flags);
  expect([status, stderr, existsSync(join(folder, "refused.fgb"))]).toEqual([
    code,
    expect.stringContaining(message),
    false,
  ]);
});
