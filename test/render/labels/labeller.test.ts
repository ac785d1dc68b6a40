import { expect, it } from "vitest";
import { loadMap } from "../../../core/map/load.ts";
import { buildOverviews } from "../../../core/publish/overviews/build.ts";
import { tileView } from "../../../core/map/views.ts";
import { measureBuffer } from "../../../core/render/compile/buffer.ts";
import * as s from "./labelled.ts";

const bufferOf = (map) => measureBuffer(map, map.layers[0], tileView(map, { z: 10, x: 511, y: 511 }));
const SIZED = s.named(s.font(s.column("size")));

it("sizes the buffer for the largest label in the data, ignoring features that get no label", async () => {
  const bufferWith = async (properties) => {
    const features = [{ name: "A", kind: "town", size: 12 }, properties].map((each) => s.at(0, 0, each));
    return (await bufferOf(await s.mapOf(s.equals("kind", "town") + SIZED, features))).x;
  };
  const usual = await bufferWith({ name: "B", kind: "town", size: 12 });
  expect(await bufferWith({ name: "B", kind: "town", size: 40 })).toBeGreaterThan(usual * 2);
  expect(await bufferWith({ name: "B", kind: "sea", size: 40 })).toBe(usual);
  expect(await bufferWith({ name: null, kind: "town", size: 40 })).toBe(usual);
});

it("does not read a published source to find its largest label", async () => {
  const plain = await s.mapOf(SIZED, [s.at(0, 0, { name: "A", size: 30 })]);
  const buffer = await bufferOf(plain);
  await buildOverviews(plain);
  const published = await loadMap(plain.storage, "test");
  published.layers[0].source.scan = () => expect.unreachable();
  expect(await bufferOf(published)).toEqual(buffer);
});

it.each([
  ["polygonAlign", "orto", "one of manual, ortho, mbr"],
  ["graphic-resize", "fit", "one of none, proportional, stretch"],
  ["group", "1", "one of true, false, yes, no"],
  ["displacementMode", "N, up", "a list such as N, NE, E"],
  ["maxLines", "few", "a number"],
])("warns of %s=%s", async (name, value, wanted) => {
  const warnings = async (values) =>
    (await s.mapOf(s.named(s.options(values)), [s.at(0, 0, { name: "A" })])).layers[0].style.warnings;
  expect(await warnings({ [name]: value })).toMatchObject([
    { message: `the vendor option "${name}" must be ${wanted}, not "${value}"` },
  ]);
  expect(await warnings({ polygonAlign: "MBR", displacementMode: "n, SW", group: "yes" })).toEqual([]);
});
