// What is particular to editing FlatGeobuf: stable ids, and keeping the header and geometries that an edit does not
// touch.
import { readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { openSource } from "../../../core/index.ts";
import { readHeaderTable } from "../../../core/sources/flatgeobuf/header-table.ts";
import { RecordEncoder } from "../../../core/sources/flatgeobuf/write/record.ts";
import { writeFlatGeobuf, writeRecords } from "../../../core/sources/flatgeobuf/write/writer.ts";
import { feature, point } from "../../support/features.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { geometriesIn, hasGdal, ogr2ogr, ogrinfo } from "../../support/gdal.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { idsOf, listOf } from "../places.ts";

const saved = (bytes) => join(scratchFolder({ "a.fgb": bytes }), "a.fgb");
const named = (...properties) => properties.map((some, index) => feature(point(index, index), some));
const namesById = async (source) =>
  (await listOf(source.features())).map(({ id, properties }) => `${id}:${properties.name}`);

test("positions serve as ids until a removal would shift them, and no id is given twice", async () => {
  const source = await openSource(saved(await flatGeobuf(named({ name: "a" }, { name: "b" }, { name: "c" }))));
  expect(await source.edit((edit) => edit.add(named({ name: "d" })))).toEqual([3]);
  expect((await source.info()).columns).toEqual([{ name: "name", type: "string" }]);
  await source.edit((edit) => edit.remove({ ids: [1, 3] }));
  expect((await source.info()).columns[1]).toEqual({ name: "fid", type: "long" });
  await source.edit((edit) => edit.add([...named({ name: "e" }), { id: 9, properties: { name: "f" } }]));
  expect(await namesById(source)).toEqual(["0:a", "2:c", "10:e", "9:f"]);
});

test("a feature with no value in the id column keeps its id too", async () => {
  const source = await openSource(named({ id: 7, name: "a" }, { name: "b" }));
  await source.edit((edit) => edit.remove({ ids: [7] }));
  expect(await namesById(source)).toEqual(["1:b"]);
});

test("an id selects every feature that has it, however large the id is", async () => {
  const ids = [...Array.from({ length: 500 }, (_, index) => (index - 250) * 2 ** 33), 7, 7, 2n ** 60n, 2n ** 60n + 1n];
  const source = await openSource(ids.map((id) => feature(null, { id })));
  const gone = [7, 2n ** 60n, ...ids.slice(1, 500)];
  expect(await source.edit((edit) => edit.remove({ ids: [...gone, 8, "07"] }))).toBe(502);
  expect(await idsOf(source)).toEqual([ids[0], 2n ** 60n + 1n]);
});

test("a text id with dots in it matches only exactly", async () => {
  const source = await openSource(named({ id: "www.example.org" }, { id: "example.org" }));
  expect(await source.edit((edit) => edit.remove({ ids: ["www.example.org"] }))).toBe(1);
  expect(await idsOf(source)).toEqual(["example.org"]);
});

test("a transaction that changes nothing writes nothing", async () => {
  const path = saved(await flatGeobuf(named({ name: "a" })));
  const before = statSync(path);
  await (await openSource(path)).edit((edit) => edit.remove({ filter: "name = 'b'" }));
  expect(statSync(path)).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
});

test("a file is edited through a link from another folder", async () => {
  const [path, link] = [saved(await flatGeobuf(named({ name: "a" }))), join(scratchFolder(), "latest.fgb")];
  symlinkSync(path, link);
  await (await openSource(link)).edit((edit) => edit.add(named({ name: "b" })));
  expect(await namesById(await openSource(path))).toEqual(["0:a", "1:b"]);
});

test("an edit keeps every field of the header", async () => {
  const columns = [{ name: "name", type: "string", title: "Name", width: 80, nullable: false, metadata: "plain" }];
  const texts = { name: "wells", title: "Wells", description: "Of the valley", metadata: '{"licence":"CC0"}' };
  const crs = { org: "EPSG", code: 2056, name: "LV95", wkt: 'PROJCS["LV95"]' };
  const rows = [{ geometry: { type: "Point", xy: Float64Array.of(1, 2) }, values: ["a"] }];
  const path = saved(
    await buffer(writeFlatGeobuf({ columns, crs: [] }, [rows], { describe: () => ({ ...texts, crs }) })),
  );
  const source = await openSource(path);
  await source.edit((edit) => edit.modify({ ids: [0] }, { properties: { name: "b" } }));
  expect(readHeaderTable(readFileSync(path).subarray(8))).toMatchObject({ ...texts, crs, columns });
  await expect(source.edit((edit) => edit.modify({ ids: [0] }, { properties: { name: null } }))).rejects.toThrow(
    /"name" must have a value/,
  );
});

test("the times of a geometry survive a change of attributes", async () => {
  const columns = [{ name: "name", type: "string" }];
  const track = {
    type: 2,
    xy: Float64Array.of(1, 2, 3, 4),
    t: Float64Array.of(5, 6),
    tm: BigUint64Array.of(7n, 2n ** 63n),
  };
  const record = { bytes: new RecordEncoder(columns).encode(track, ["a"]), envelope: [1, 2, 3, 4] };
  const header = { geometryType: 2, hasT: true, hasTm: true, columns };
  const path = saved(await buffer(writeRecords(() => header, [[record]])));
  await (await openSource(path)).edit((edit) => edit.modify({ ids: [0] }, { properties: { name: "b" } }));
  const expected = new RecordEncoder(columns).encode(track, ["b"]);
  expect(readFileSync(path).subarray(-expected.length)).toEqual(expected);
});

test("other formats say how to become editable", async () => {
  const source = await openSource(join(scratchFolder({ "a.csv": "x,y\n1,2\n" }), "a.csv"));
  await expect(source.edit(() => undefined)).rejects.toThrow(/^a\.csv: .*tilepress import/);
});

describe.skipIf(!hasGdal)("in a file from GDAL", () => {
  function fromGdal(type, ...shapes) {
    const folder = scratchFolder({
      "a.csv": `name,WKT\n${shapes.map((wkt, index) => `n${index},"${wkt}"\n`).join("")}`,
    });
    const flags = ["-nlt", type, "-oo", "KEEP_GEOM_COLUMNS=NO", "-lco", "SPATIAL_INDEX=NO"];
    ogr2ogr(join(folder, "a.fgb"), join(folder, "a.csv"), ...flags);
    return join(folder, "a.fgb");
  }

  test("curves, Z and M survive a change of attributes and a new id column", async () => {
    const arcs = [0, 1, 2].map(
      (x) => `COMPOUNDCURVE ZM (CIRCULARSTRING ZM (${x} 0 1 2,3 3 4 5,6 0 7 8),(6 0 7 8,9 9 9 9))`,
    );
    const path = fromGdal("COMPOUNDCURVEZM", ...arcs);
    await (
      await openSource(path)
    ).edit(async (edit) => {
      await edit.remove({ ids: [0] });
      await edit.modify({ ids: [2] }, { properties: { name: "new" } });
      await edit.add({ geometry: "LINESTRING ZM (1 2 3 4, 5 6 7 8)" });
    });
    expect(geometriesIn(path)).toEqual([...arcs.slice(1), "LINESTRING ZM (1 2 3 4,5 6 7 8)"]);
    expect(ogrinfo("-q", path).match(/(?<=\) = ).*/g)).toEqual(["n1", "1", "new", "2", "3"]);
  });

  test("single and multiple geometries can be mixed, but Z is not dropped", async () => {
    const [single, multiple] = ["POLYGON ((0 0,0 1,1 1,0 0))", "MULTIPOLYGON (((0 0,0 1,1 1,0 0)))"];
    const [singles, multiples] = [fromGdal("POLYGON", single), fromGdal("MULTIPOLYGON", multiple)];
    await (await openSource(singles)).edit((edit) => edit.add({ geometry: multiple }));
    const source = await openSource(multiples);
    await source.edit((edit) => edit.add({ geometry: single }));
    expect([geometriesIn(singles), geometriesIn(multiples)]).toEqual([
      [single, multiple],
      [multiple, multiple],
    ]);
    await expect(
      source.edit((edit) => edit.add({ geometry: "POLYGON Z ((0 0 1,0 1 1,1 1 1,0 0 1))" })),
    ).rejects.toThrow("Z values");
  });
});
