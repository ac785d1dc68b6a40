// The data commands (info, query, import and edit), run as a user runs them, and their table and CSV output.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { openSource } from "../../core/index.ts";
import { formatCsv } from "../../functions/cli/data/csv.ts";
import { makeEdits } from "../../functions/cli/data/edits.ts";
import { formatTable } from "../../functions/cli/table.ts";
import { COLLECTION, PLACES } from "../sources/places.ts";
import { box, feature, point, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI } from "../support/serve.ts";
import { openService } from "../support/service.ts";

const ESCAPE = "\x1b]0;owned\x07\x9b2J\u202e";
const cwd = scratchFolder({
  "places.geojson": COLLECTION,
  "edited.fgb": await flatGeobuf(PLACES.slice(0, 3)),
  "hostile.geojson": feature(point(1, 2), { [ESCAPE]: ESCAPE }),
  "swiss.csv": "name;ost;nord\nBern;2600000;1200000\n",
  "new.geojson": feature(null, { name: "added" }),
});

function run(line, input = undefined) {
  const args = line.match(/"[^"]*"|\S+/g).map((arg) => arg.replaceAll('"', ""));
  return spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    input,
    encoding: "utf8",
  });
}

test("a table aligns numbers to the right, and cells of several lines and wide characters", async () => {
  const rows = [
    [
      ["東京", 5, "two\r\nlines"],
      ["e\u0301😀", -12.5, null],
    ],
  ];
  expect((await text(formatTable({ header: ["name", "n", "note"], rows }))).split("\n")).toEqual([
    "name      n  note",
    "────  ─────  ─────",
    "東京      5  two",
    "             lines",
    "e\u0301😀   -12.5",
    "",
  ]);
});

test("in CSV, text stays text and numbers stay numbers", async () => {
  const row = ["=1+1", " @SUM(A1)", "-2+3", "\t=x", 'a,"b"\nc', "x;=1", -2, null];
  const header = ["+name", ...row.slice(1).map((_, index) => `c${index}`)];
  const written = await text(formatCsv({ header, rows: [[row]] }, false));
  expect(written).toContain('"x;=1"');
  const [names, cells] = parse(written);
  expect([names[0], ...cells]).toEqual([
    "'+name",
    "'=1+1",
    "' @SUM(A1)",
    "'-2+3",
    "'\t=x",
    'a,"b"\nc',
    "x;=1",
    "-2",
    "",
  ]);
});

test.each([
  "info hostile.geojson",
  "query hostile.geojson",
  "query hostile.geojson --json",
  "query hostile.geojson --select none",
])("%s sends the terminal no control character", (line) => {
  const { stdout, stderr } = run(line);
  expect(stdout + stderr).toContain("\\u001b]0;owned");
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
});

test.each([
  ['--where "id < 16" --select name,id --sort -id --format csv', "name,id\nzoo,13\nZürich,10\n"],
  ["--id 10 --select geometry --format csv", 'geometry\n"POLYGON ((6 45, 6 45.25, 6.25 45, 6 45))"\n'],
  ["--bbox 6,45,6.6,45.1 --count", "2\n"],
  ["--id 10 --id 13 --bounds", "6,45,6.75,45.25\n"],
  [
    `--where "name LIKE 'Z%'" --group-by name --aggregate count,min(id) --format csv`,
    "name,count,min(id)\nZug,5,16\nZürich,5,10\n",
  ],
])("query %s", (flags, stdout) => {
  expect(run(`query places.geojson ${flags}`)).toMatchObject({ stdout, status: 0 });
});

test("import, then info and query", () => {
  expect(JSON.parse(run("import places.geojson -o data/places.fgb --json").stdout)).toMatchObject({
    count: 60,
    warnings: [],
  });
  expect(JSON.parse(run("query data/places.fgb --format geojson").stdout)).toEqual(COLLECTION);
  run("import swiss.csv --option x=ost --option y=nord --source-crs EPSG:2056 --crs EPSG:4326 -o swiss.fgb");
  const bounds = [7.4386, 46.9511, 7.4386, 46.9511].map((degrees) => expect.closeTo(degrees, 3));
  expect(JSON.parse(run("info swiss.fgb --json").stdout)).toMatchObject({ count: 1, crs: "EPSG:4326", bounds });
});

test("edit", () => {
  const before = readFileSync(join(cwd, "edited.fgb"));
  expect(run("edit edited.fgb --where INCLUDE --remove --dry-run").stdout).toMatch(/would have .*removed 3/);
  const failing = [{ remove: { ids: [10] } }, { replace: { ids: [99] }, with: { properties: {} } }];
  expect(run("edit edited.fgb --script -", JSON.stringify(failing))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("id 99"),
  });
  expect(readFileSync(join(cwd, "edited.fgb"))).toEqual(before);

  const { stdout } = run("edit edited.fgb --id 10 --set people=7 --unset name --add new.geojson --json");
  expect(JSON.parse(stdout)).toEqual({ added: [17], modified: 1, replaced: 0, removed: 0, committed: true });
  run("edit edited.fgb --replace -", JSON.stringify({ ...feature(null, { name: "again", people: 8 }), id: 13 }));
  const rows = run('query edited.fgb --where "id <> 16" --select id,name,people --format csv').stdout;
  expect(rows).toBe("id,name,people\n10,,7\n13,again,8\n17,added,\n");
});

test("edit files: comments are allowed, but not an empty file, nor degrees among metres", async () => {
  const path = join(
    scratchFolder({ "a.fgb": await flatGeobuf([point(2600000, 1200000)], { crs: "EPSG:2056" }) }),
    "a.fgb",
  );
  const edit = (flag, content) => makeEdits(path, { [flag]: join(scratchFolder({ "e.json": content }), "e.json") });
  const inDegrees = feature(point(7.4, 46.9));
  await expect(edit("script", "\n")).rejects.toThrow("e.json: is empty");
  await expect(edit("add", inDegrees)).rejects.toThrow("looks like degrees, but the source is in EPSG:2056");
  await expect(edit("add", { crs: "EPSG:3857", features: [inDegrees] })).rejects.toThrow("is in EPSG:3857");
  await edit("add", feature(point(2610000, 1210000)));
  await edit("script", '// "Dry" since May\n[{ "remove": { "ids": [0] } },]');
  expect(await (await openSource(path)).bounds()).toEqual([2610000, 1210000, 2610000, 1210000]);
});

test("render takes a data file's CRS and options", async () => {
  const flags =
    "--option x=ost --option y=nord --source-crs EPSG:2056 --crs EPSG:4326 --bbox 7.4286,46.9411,7.4486,46.9611";
  expect(run(`render swiss.csv ${flags} --size 41x41 -o swiss.png`)).toMatchObject({ status: 0 });
  const picture = await decode(readFileSync(join(cwd, "swiss.png")));
  expect([pixelAt(picture, 20, 20)[3], pixelAt(picture, 5, 5)[3]]).toEqual([255, 0]);
});

test("after a commit, publish redraws just the tiles that it touched", async () => {
  const [west, east] = [polygon(box(-100, 20, -80, 40)), polygon(box(80, -40, 100, -20))];
  const folder = scratchFolder({
    "data/a.fgb": await flatGeobuf([west, east, polygon(box(-150, 50, -130, 60))]),
    "a.map.json": { layers: [{ source: "data/a.fgb" }], seed: { minzoom: 1, maxzoom: 1 } },
  });
  const isDrawn = async (tile) =>
    pixelAt(
      await (await openService(folder).get(`/tiles/a/1/${tile}.png`)).picture(),
      128,
      tile === "0/0" ? 211 : 45,
    )[3] > 0;
  const publish = () => JSON.parse(run(`publish "${folder}" --json`).stdout).maps[0];
  publish();
  expect([await isDrawn("0/0"), await isDrawn("1/1")]).toEqual([true, true]);
  await (await openSource(join(folder, "data/a.fgb"))).edit((edit) => edit.remove({ ids: [0] }));
  const outcome = publish();
  expect(outcome).toMatchObject({ redrawnTiles: 1 });
  expect(outcome.keptTiles).toBeGreaterThan(0);
  expect([await isDrawn("0/0"), await isDrawn("1/1")]).toEqual([false, true]);
});

test.each([
  ["render a.map.json --option x=1 -o a.png", 2, /for a data file/],
  ["info nothing.fgb", 1, /nothing\.fgb: the file was not found/],
  ["query places.geojson --count --limit 1", 2, /cannot be used with/],
  ["import places.geojson -o places.json", 2, /\.fgb/],
  ["edit edited.fgb --remove", 2, /--where INCLUDE/],
])("%s fails", (line, status, message) => {
  expect(run(line)).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(message) });
});
